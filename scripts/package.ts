import { build } from "./build.ts";
import { buildSdk } from "./build-sdk.ts";
import { packageExtension, stageExtension } from "./package-vscode.ts";
import { runScript } from "./run-tool.ts";

await runScript(async () => {
  await build();
  await buildSdk();
  // `--stage` stops short of the .vsix and keeps source maps, for the launch configurations.
  await (process.argv.includes("--stage") ? stageExtension("linked") : packageExtension());
});
