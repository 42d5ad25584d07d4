import { parseArgs } from "node:util";
import { publishToNpm } from "./package/publish-npm.ts";
import { packagesFolder } from "./package/release-files.ts";
import { runScript } from "./run-tool.ts";

await runScript(async () => {
  const { values } = parseArgs({ options: { "dry-run": { type: "boolean" }, yes: { type: "boolean" } } });
  // npm keeps a `--dry-run` that comes before the `--` for itself.
  const dryRun = values["dry-run"] === true || process.env.npm_config_dry_run === "true";
  if (!dryRun && !values.yes) {
    throw new Error(
      'A version can be published only once. Try "npm run release -- --dry-run", then give --yes.',
    );
  }
  await publishToNpm({ folder: packagesFolder, dryRun, report: console.log });
});
