/** `--domain`: built-in domains, and plug-ins from the user's files and packages. */
import { spawnSync } from "node:child_process";
import { isAbsolute } from "node:path";
import { pathToFileURL } from "node:url";
import { type Choice, choiceOf } from "../domains/choice.js";
import { type Plugin, PluginError, pluginFrom } from "../domains/plugin.js";
import {
  DOMAIN_NAMES,
  type DomainExpression,
  DomainSyntaxError,
  externalNames,
  parseDomain,
} from "../domains/registry.js";
import { present } from "../src/collections.js";
import { UsageError } from "./command.js";
import { statsOf } from "./files.js";
import { suggestion } from "./suggest.js";

const isFile = (path: string): boolean => statsOf(path)?.isFile() ?? false;

/** Node resolves an import only from the module that asks, so a process in the user's directory does the asking. */
function packageUrl(name: string): string | undefined {
  const script = "process.stdout.write(import.meta.resolve(process.argv[1]))";
  const { status, stdout } = spawnSync(process.execPath, ["--input-type=module", "-e", script, "--", name], {
    encoding: "utf8",
  });
  return status === 0 && stdout.startsWith("file:") ? stdout : undefined;
}

function urlOf(name: string): string {
  const isPath = name.startsWith(".") || isAbsolute(name);
  if ((isPath || /\.[cm]?[jt]s$/.test(name)) && isFile(name)) return pathToFileURL(name).href;
  if (isPath) throw new PluginError(`${name}: there is no such file`);
  const url = packageUrl(name);
  if (url === undefined)
    throw new PluginError(
      `'${name}' is no file, no installed package, and not one of ${DOMAIN_NAMES.join(", ")}${suggestion(name, DOMAIN_NAMES)}`,
    );
  return url;
}

async function importPlugin(name: string): Promise<Plugin> {
  const exported: Record<string, unknown> = await import(urlOf(name)).catch((error: unknown) => {
    throw new PluginError(`${name}: cannot load the module: ${String(error)}`);
  });
  return pluginFrom(exported.default ?? exported, name);
}

async function withPlugins<T>(
  flag: string,
  text: string,
  use: (expression: DomainExpression, plugins: ReadonlyMap<string, Plugin>) => T,
): Promise<T> {
  try {
    // A path may hold the brackets and commas of a composition.
    const isOneFile = /[(),]/.test(text) && isFile(text);
    const expression: DomainExpression = isOneFile ? { kind: "external", name: text } : parseDomain(text);
    const plugins = new Map<string, Plugin>();
    for (const name of externalNames(expression)) plugins.set(name, await importPlugin(name));
    return use(expression, plugins);
  } catch (error) {
    if (error instanceof DomainSyntaxError)
      throw new UsageError(`${flag} '${text}', column ${error.column}: ${error.message}`);
    throw error instanceof PluginError ? new UsageError(`${flag}: ${error.message}`) : error;
  }
}

/** What the flags choose, to be spread into an analysis's options. The last of each kind counts. Throws `UsageError`. */
export async function chosenDomain({ domain: texts = [] }: { readonly domain?: readonly string[] }): Promise<Choice> {
  const choice: Choice = {};
  for (const text of texts) Object.assign(choice, await withPlugins("--domain", text, choiceOf));
  return choice;
}

/** What `domains --test` tries: a plug-in as it is, or a composition as a relational domain. Throws `UsageError`. */
export const testSubject = (text: string): Promise<Plugin> =>
  withPlugins(
    "--test",
    text,
    (expression, plugins): Plugin =>
      plugins.get(expression.name) ?? {
        kind: "relational domain",
        domain: present(choiceOf(expression, plugins).domain),
      },
  );
