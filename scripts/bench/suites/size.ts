import { lstatSync, readdirSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { assemble } from "../../build.ts";
import { buildGui } from "../../build-gui.ts";
import { hostParts } from "../../executable/parts.ts";
import { inputsOfExecutable, thirdPartyLicenses } from "../../package/licenses.ts";
import { installTarballs, shellEnvironment } from "../../package/npm.ts";
import { packPlatform, packWrapper } from "../../package/packages.ts";
import { platformPackage, tarballName } from "../../package/release-files.ts";
import { hostTarget } from "../../targets.ts";
import { installNode } from "../agents/peers.ts";
import type { Figure } from "../report.ts";
import { median, millisecondsOf } from "../statistics.ts";
import type { Suite } from "../suite.ts";

const CLINE_MB = 445;

export const size: Suite = {
  name: "size",
  summary: "The size of an install from the npm tarballs, and the time that npm's launcher adds.",
  async run({ executable, runs, scratch }) {
    const target = hostTarget();
    // Only a build knows which licences the package must hold.
    await buildGui();
    const built = await assemble(target, await hostParts(), join(scratch, target.executable));
    const licenses = thirdPartyLicenses(inputsOfExecutable(built), [target]);
    await Promise.all([
      packWrapper(scratch),
      packPlatform({ ...built, path: executable }, licenses, scratch),
    ]);

    const prefix = join(scratch, "prefix");
    const launcher = await installTarballs(scratch, target, prefix);
    const download = statSync(join(scratch, tarballName(platformPackage(target)))).size;
    const figures: Figure[] = [
      {
        name: "installed",
        value: bytesBelow(prefix) / 1e6,
        unit: "MB",
        baseline: { name: "Cline", value: CLINE_MB },
        target: { type: "ratio", atMost: 0.5 },
      },
      { name: "download", value: download / 1e6, unit: "MB" },
    ];
    if (process.platform !== "linux") return figures;

    const { PATH } = shellEnvironment();
    for (const path of [PATH, `${dirname(await installNode())}:${PATH}`]) {
      figures.push(await launcherTime(launcher, executable, path, runs * 4));
    }
    return figures;
  },
};

function bytesBelow(folder: string): number {
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .map((name) => lstatSync(join(folder, name)))
    .reduce((sum, stats) => sum + (stats.isFile() ? stats.size : 0), 0);
}

async function launcherTime(
  launcher: string,
  executable: string,
  PATH: string | undefined,
  runs: number,
): Promise<Figure> {
  async function versionOf(program: string): Promise<string> {
    const child = Bun.spawn([program, "--version"], { env: { PATH } });
    if ((await child.exited) !== 0) throw new Error(`${program} --version failed.`);
    return (await child.stdout.text()).trim();
  }

  const through: number[] = [];
  const direct: number[] = [];
  for (let run = 0; run < runs; run++) {
    through.push(await millisecondsOf(() => versionOf(launcher)));
    direct.push(await millisecondsOf(() => versionOf(executable)));
  }
  return {
    name: `--version through the launcher, Node ${await versionOf("node")}`,
    value: median(through),
    unit: "ms",
    baseline: { name: "the executable", value: median(direct) },
  };
}
