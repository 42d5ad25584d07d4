import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import react from "@vitejs/plugin-react";
import { defaultAllowedOrigins, defineConfig, type Plugin } from "vite";

/** KaTeX lists each font in three formats, and every browser that can run the GUI takes the first. */
const onlyWoff2: Plugin = {
  name: "only-woff2",
  enforce: "pre",
  transform: (code, id) =>
    id.includes("katex") && id.endsWith(".css")
      ? code.replace(/,\s*url\([^)]+\.(woff|ttf)\)\s*format\([^)]+\)/g, "")
      : undefined,
};

const root = fileURLToPath(new URL(".", import.meta.url));
const inputs = new Set<string>();

/** Lists the bundled files, a worker's too, beside the output folder. The third-party licences come from it. */
const listInputs: Plugin = {
  name: "list-inputs",
  renderChunk(_code, { moduleIds }) {
    for (const id of moduleIds) inputs.add(id);
  },
  writeBundle: ({ dir }) => writeFileSync(`${dir}-inputs.json`, JSON.stringify([...inputs])),
};

export default defineConfig({
  root,
  cacheDir: "../.cache/vite",
  // An editor serves the files from an address of its own.
  base: "./",
  plugins: [react(), onlyWoff2, listInputs],
  worker: { plugins: () => [listInputs] },
  // Vite does not look into a worker, and would reload the page at the first code block.
  optimizeDeps: { include: ["shiki/core", "shiki/engine/javascript"] },
  // For hot reload inside VS Code, whose webviews have an origin of their own.
  server: { cors: { origin: [defaultAllowedOrigins, /^vscode-webview:/] } },
  build: {
    target: "es2023",
    rolldownOptions: { input: ["index.html", "diagram.html"].map((page) => join(root, page)) },
    modulePreload: { polyfill: false },
    // The content security policy admits no fonts as data addresses.
    assetsInlineLimit: 0,
    reportCompressedSize: false,
    chunkSizeWarningLimit: 2000,
  },
});
