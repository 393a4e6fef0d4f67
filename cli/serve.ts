/** Serves the built playground. The files are read before the first request, so no request names a path on disk. */
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname } from "node:path";
import { UsageError } from "./command.js";
import { causeOf } from "./files.js";

const HOST = "127.0.0.1";
/** This module is imported lazily, so it is built into dist/chunks/. */
const BUILT = new URL("../playground/", import.meta.url);
const TYPES: Readonly<Record<string, string>> = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };

/** Gives the page's address. The server keeps the process alive. */
export async function servePlayground(port: number): Promise<string> {
  const files = new Map(
    readdirSync(BUILT).map((name) => [
      name === "index.html" ? "/" : `/${name}`,
      { type: TYPES[extname(name)] ?? "text/plain", body: readFileSync(new URL(name, BUILT)) },
    ]),
  );
  const server = createServer(({ method, url = "" }, response) => {
    const file = files.get(url.replace(/\?.*/s, "").replace(/^\/index\.html$/, "/"));
    if (method !== "GET" && method !== "HEAD") response.writeHead(405, { allow: "GET, HEAD" }).end();
    else if (!file) response.writeHead(404, { "content-type": "text/plain" }).end("Not found\n");
    else
      response
        .writeHead(200, { "content-type": `${file.type}; charset=utf-8`, "cache-control": "no-cache" })
        .end(file.body);
  });
  await once(server.listen(port, HOST), "listening").catch((error: NodeJS.ErrnoException) => {
    throw new UsageError(`cannot serve on port ${port}: ${causeOf(error)}; --port 0 takes any that is free`);
  });
  return `http://${HOST}:${(server.address() as AddressInfo).port}/`;
}
