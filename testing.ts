/** `wellfounded/testing`: the test kit for domains. docs/library.md is its reference. */
import { type TestOptions, type TestReport, testPlugin } from "./domains/kit/index.js";
import { type Extension, pluginFrom } from "./domains/plugin.js";

export type { LawResult, TestOptions, TestReport } from "./domains/kit/index.js";

/** Tries the laws of a value domain, a relational domain or a ranking leaf. Throws `PluginError` if it is none. */
export const testDomain = (extension: Extension, options?: TestOptions): TestReport =>
  testPlugin(pluginFrom(extension), options);
