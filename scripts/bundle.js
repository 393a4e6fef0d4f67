// The esbuild settings that the command and the tests share.
export const bundleOptions = {
  bundle: true,
  format: "esm",
  platform: "node",
  target: "node20",
  loader: { ".wasm": "binary" },
  external: ["z3-solver"],
  logLevel: "warning",
};
