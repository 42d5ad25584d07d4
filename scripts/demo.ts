import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { stringify } from "yaml";
import { build } from "./build.ts";
import { DEMO_MODEL, demoScript } from "./demo/script.ts";
import { runAttached } from "./run-attached.ts";
import { runScript } from "./run-tool.ts";
import { copySampleProject } from "./testing/sample-project.ts";
import { startScriptedModel } from "./testing/scripted-model.ts";

/** Slow enough to watch the text stream. */
const WORD_MS = 25;

await runScript(async () => {
  console.error("Building Axle…");
  const executable = await build();

  const scratch = realpathSync(mkdtempSync(join(tmpdir(), "axle-demo-")));
  process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));
  const [home, project] = [join(scratch, "home"), join(scratch, "sample-shop")];
  copySampleProject(project);

  const { url } = await startScriptedModel(demoScript(project, WORD_MS));
  const model = { name: DEMO_MODEL, provider: "openai", model: "scripted", apiBase: url };
  mkdirSync(home);
  writeFileSync(join(home, "config.yaml"), stringify({ models: [model] }));

  console.error("The model in this demo is a script: any message starts the same task. Nothing is kept.");
  const env = { ...process.env, AXLE_HOME: home, AXLE_DISCOVER: "0" };
  process.exit(await runAttached([executable, "web", project, ...process.argv.slice(2)], env));
});
