import { staleFiles } from "./generate.ts";
import { runTool } from "./run-tool.ts";

const linted = await runTool("biome", "ci", "--error-on-warnings");
const typed =
  (await runTool("tsc")) && (await runTool("tsc", "-p", "gui")) && (await runTool("tsc", "-p", "binary/npm"));
const stale = staleFiles();
for (const path of stale) console.error(`${path} is out of date. Run "npm run generate".`);

process.exit(linted && typed && stale.length === 0 ? 0 : 1);
