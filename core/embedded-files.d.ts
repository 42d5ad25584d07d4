// What `import … with { type: "file" }` gives: a path that is good from source and in the executable.

declare module "*.wasm" {
  const path: string;
  export default path;
}

declare module "@vscode/ripgrep-*" {
  const path: string;
  export default path;
}
