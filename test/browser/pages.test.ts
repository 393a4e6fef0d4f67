/** The built report and playground in Chromium. `CHROMIUM` names another executable. */
import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { pathToFileURL } from "node:url";
import ava from "ava";
import { type Browser, chromium } from "playwright-core";
import { EXAMPLES } from "../../web/playground/examples.js";
import { directory, file } from "../cli/harness.js";
import published from "../report/link-v1.json" with { type: "json" };
import { LONG, MARKUP, MARKUP_PATH, WITH_MARKUP } from "../report/programs.js";

const test = ava.serial;
const command = (...args) => spawnSync(process.execPath, ["dist/cli.js", ...args], { encoding: "utf8" });

let browser: Browser;
let server: ChildProcess;
let address: string;
ava.before(async () => {
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
  server = spawn(process.execPath, ["dist/cli.js", "playground", "--port", "0"]);
  [address] = /http\S+/.exec(await once(server.stdout, "data"));
});
ava.after.always(async () => {
  server?.kill();
  await browser?.close();
});

/** Fails the test on any error in the page, and on any request for something outside the page's folder. */
async function open(t, url) {
  const page = await browser.newPage({ viewport: { width: 1400, height: 900 } });
  const folder = new URL(".", url).href;
  page.setDefaultTimeout(90_000);
  page.on("pageerror", (error) => t.fail(error.stack));
  page.on("console", (message) => message.type() === "error" && t.fail(message.text()));
  page.on("request", (request) => request.url().startsWith(folder) || t.fail(request.url()));
  t.teardown(() => page.close());
  await page.goto(url);
  return page;
}

function report(t, input) {
  const out = join(directory, "report.html");
  t.is(command("terminate", input, "--html", out).stderr, "");
  return open(t, pathToFileURL(out).href);
}

const headline = async (page) => (await page.locator("main:not(.stale, [aria-busy=true]) h1").innerText()).trim();
const press = (page, name) => page.getByRole("button", { name }).click();
const panel = (page, name) => page.getByRole("region", { name });

async function analyse(page, source) {
  await page.getByLabel("Program").fill(source);
  await page.keyboard.press("Control+Enter");
}

test("the report's plot, tree, source and witness work together", async (t) => {
  const page = await report(t, "examples/flow.c");
  t.is(await headline(page), "terminates exactly when r <= 0 || x < y");
  t.regex(await panel(page, "Source").innerText(), /ranked by r/);
  await page.getByLabel("Across").selectOption("x");
  await page.getByLabel("Up", { exact: true }).selectOption("y");
  t.is(await page.locator(".cell.fails").count(), (25 * 26) / 2);
  await page.getByRole("slider", { name: "r", exact: true }).fill("0");
  t.is(await page.locator(".cell.fails").count(), 0);
  await page.getByLabel("Value of r").fill("100000000000000000001");
  await page.keyboard.press("Enter");
  await page.locator(".cell.holds").first().click();
  t.regex(await page.locator("output").innerText(), /x = -12, y = 12, .*terminates.* is 100000000000000000001$/);
  t.regex(await panel(page, "Decision tree").locator(".node.marked.holds").textContent(), /rank r/);
  await press(page, "Next step");
  await press(page, "Next step");
  t.regex(await page.locator(".line.marked").innerText(), /r = r \+ x/);
  t.regex(await panel(page, "Control-flow graph").locator(".node.marked").textContent(), /line 3/);
});

test("markup in a comment and in a file's name stays text", async (t) => {
  mkdirSync(join(directory, MARKUP_PATH[0]));
  const input = file(join(...MARKUP_PATH), WITH_MARKUP);
  const page = await report(t, input);
  t.true((await panel(page, "Source").innerText()).includes(MARKUP));
  t.true((await page.title()).startsWith(input));
  t.is(await page.locator(".settings strong").innerText(), input);
  t.is(await page.evaluate("window.broken"), undefined);
});

test("a long program is folded, and its graph is not drawn", async (t) => {
  const page = await report(t, file("long.c", LONG));
  t.regex(await panel(page, "Control-flow graph").innerText(), /too large to draw/);
  t.true((await page.locator(".line").count()) < 20);
  await press(page, "Show all");
  t.is(await page.locator(".line").count(), 1003);
});

test("each example gets a checked answer in the playground", async (t) => {
  const page = await open(t, address);
  for (const { title, job } of EXAMPLES) {
    await page.getByLabel("Example").selectOption(title);
    const outcome = page.locator(".summary", { hasText: job.file }).or(page.getByRole("alert"));
    t.regex(await outcome.innerText(), /proof checked/, title);
    t.true((await page.locator(".cell").count()) > 0, title);
  }
});

test("faults are marked in place, and go once they are mended", async (t) => {
  const page = await open(t, address);
  await analyse(page, "void f(int x) {\n  x = oops;\n}");
  t.regex(await page.getByRole("alert").innerText(), /^line 2, column 7: /);
  t.is(await page.locator(".cm-lintRange-error").innerText(), "oops");
  await page.getByLabel("Precondition").fill("z > 0");
  await analyse(page, "void f(int x) { while (x) x--; }");
  await page.locator("input[aria-invalid=true]").waitFor();
  t.is(await page.locator(".cm-lintRange-error").count(), 0);
  await page.getByLabel("Precondition").fill("x > 0");
  await press(page, "Analyse");
  t.is(await headline(page), "terminates for every input that meets the precondition");
});

test("cancelling ends the worker, and the next analysis gets a new one", async (t) => {
  const page = await open(t, address);
  await headline(page);
  const [worker] = page.workers();
  // Holds the worker as a long analysis would, however fast the analyses become.
  await worker.evaluate("self.postMessage = () => { for (;;); }; 0");
  await press(page, "Analyse");
  await Promise.all([once(worker, "close"), press(page, "Cancel")]);
  t.is(await page.locator("form [role=status]").innerText(), "Cancelled.");
  await analyse(page, "void f(int x) { while (x) x--; }");
  t.is(await headline(page), "terminates exactly when x >= 0");
});

test("a link holds the program and its settings", async (t) => {
  const page = await open(t, address + published.fragment);
  t.regex(await headline(page), /^the property holds exactly when .*x >= 0/);
  t.regex(await page.locator(".settings").innerText(), /x <= 100.*octagons/s);
  await page.getByLabel("Analysis").selectOption("terminate");
  await page.getByLabel("Program").fill(WITH_MARKUP);
  await press(page, "Copy link");
  const other = await open(t, page.url());
  t.regex(await headline(other), /^terminates exactly when/);
  t.true((await panel(other, "Source").innerText()).includes(MARKUP));
  await other.goto(`${address}#v=99`);
  await other.getByText("needs a newer playground").waitFor();
});

test("the built files work from a static host, under any path", async (t) => {
  const types = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };
  const host = createServer(({ url }, response) => {
    const path = url.replace("/some/where/", "dist/playground/");
    if (existsSync(path)) response.writeHead(200, { "content-type": types[extname(path)] }).end(readFileSync(path));
    else response.writeHead(404).end();
  });
  await once(host.listen(0, "127.0.0.1"), "listening");
  t.teardown(() => host.close());
  const page = await open(t, `http://127.0.0.1:${host.address().port}/some/where/index.html`);
  t.regex(await headline(page), /^terminates exactly when/);
});

test("the server gives the built files only, and says when its port is taken", async (t) => {
  const { hostname, port } = new URL(address);
  t.is(hostname, "127.0.0.1");
  for (const path of ["cli.js", "..%2fcli.js", "package.json"]) t.is((await fetch(address + path)).status, 404);
  t.is((await fetch(address, { method: "POST" })).status, 405);
  const second = command("playground", "--port", port);
  t.is(second.status, 2);
  t.regex(second.stderr, /address already in use/);
});
