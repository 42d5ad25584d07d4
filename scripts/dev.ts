import { join } from "node:path";
import { createServer } from "vite";
import { openInBrowser } from "../binary/web/open-browser.ts";
import { build } from "./build.ts";
import { projectRoot } from "./paths.ts";
import { runScript } from "./run-tool.ts";

// The GUI from its source, with hot reload, in front of the built core. Arguments are those of `axle web`.
await runScript(async () => {
  const args = process.argv.slice(2);
  const core = Bun.spawn([await build(), "web", "--no-open", "--port", "0", ...args], {
    cwd: process.env.INIT_CWD,
    stdio: ["ignore", "pipe", "inherit"],
  });
  process.on("exit", () => core.kill());

  const { value: printed } = await core.stdout.getReader().read();
  if (!printed) process.exit(await core.exited);
  const { origin, search } = new URL(new TextDecoder().decode(printed));

  const vite = await createServer({
    configFile: join(projectRoot, "gui", "vite.config.ts"),
    server: { host: "127.0.0.1", proxy: { "/ws": { target: origin, ws: true } } },
  });
  await vite.listen();

  const url = `${vite.resolvedUrls?.local[0]}${search}`;
  console.log(url);
  if (!args.includes("--no-open")) openInBrowser(url, console.error);
  process.exit(await core.exited);
});
