import { rmSync } from "node:fs";
import { parseArgs } from "node:util";
import { type Built, buildHost, buildTarget } from "./build.ts";
import { buildSdk } from "./build-sdk.ts";
import { writePackages } from "./package/packages.ts";
import { packagesFolder } from "./package/release-files.ts";
import { stageExtension } from "./package-vscode.ts";
import { runScript } from "./run-tool.ts";
import { chooseTargets, TARGET_OPTIONS } from "./targets.ts";

await runScript(async () => {
  const { values } = parseArgs({ options: { ...TARGET_OPTIONS, stage: { type: "boolean" } } });
  const targets = chooseTargets(values);

  // `--stage` stops short of the packages and keeps source maps, for the launch configurations.
  if (values.stage) {
    await stageExtension(await buildHost(), "linked");
    await buildSdk();
    return;
  }

  // If a build fails, the packages of an earlier run must not pass for its result.
  rmSync(packagesFolder, { recursive: true, force: true });
  const executables: Built[] = [];
  for (const target of targets) {
    console.error(`Building ${target.name}…`);
    executables.push(await (values.single ? buildHost() : buildTarget(target)));
  }
  await writePackages(executables, packagesFolder);
  console.error(`The packages are in ${packagesFolder}`);
});
