import { build } from "./build.ts";
import { packageExtension } from "./package-vscode.ts";
import { runScript } from "./run-tool.ts";

await runScript(async () => {
  await build();
  await packageExtension();
});
