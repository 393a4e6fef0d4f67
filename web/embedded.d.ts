/** Modules that scripts/bundle.js makes. */
declare module "embedded:viewer" {
  /** web/viewer.ts and its styles, bundled for a browser. */
  const viewer: { readonly script: string; readonly style: string };
  export default viewer;
}

declare module "embedded:examples" {
  /** The text of each file in examples/, by its name. */
  const examples: Readonly<Record<string, string>>;
  export default examples;
}
