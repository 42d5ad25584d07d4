import { build } from "./build.ts";
import { runAttached } from "./run-attached.ts";
import { runScript } from "./run-tool.ts";

await runScript(async () => {
  console.error("Building Axle…");
  process.exit(await runAttached([await build(), "web", ...process.argv.slice(2)]));
});
