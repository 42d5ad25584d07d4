import { rmSync } from "node:fs";
import { join, normalize } from "node:path";
import { buildHost } from "./build.ts";
import { testNative } from "./build-native.ts";
import { writePackages } from "./package/packages.ts";
import { testPackagesFolder } from "./package/release-files.ts";
import { packageExtension } from "./package-vscode.ts";
import { projectRoot } from "./paths.ts";
import { runScript, runTool } from "./run-tool.ts";
import { testBridge } from "./test-bridge.ts";
import { canRunCodeServer, installCodeServer } from "./testing/code-server-install.ts";

interface Tally {
  passed: number;
  failed: number;
  skipped?: number;
}

async function testTypeScript(filters: string[]): Promise<Tally> {
  const report = join(projectRoot, ".cache", "vitest.json");
  rmSync(report, { force: true });
  const ok = await runTool(
    "vitest",
    "run",
    "--reporter=default",
    "--reporter=json",
    `--outputFile=${report}`,
    ...filters,
  );

  const { numPassedTests, numFailedTests, numPendingTests } = await Bun.file(report).json();
  // A file that fails to load fails the run without failing any test.
  return { passed: numPassedTests, failed: Math.max(numFailedTests, ok ? 0 : 1), skipped: numPendingTests };
}

/** Some tests need packages or an editor, which a run of other tests should not wait for. */
async function prepare(filters: string[]): Promise<void> {
  const willRun = (pattern: string): boolean =>
    filters.length === 0 ||
    [...new Bun.Glob(pattern).scanSync(projectRoot)].some((path) =>
      filters.some((filter) => join(projectRoot, path).includes(normalize(filter))),
    );
  const needsEditor = canRunCodeServer && willRun("extensions/vscode/test/*.test.ts");

  async function buildAndPack(): Promise<void> {
    const built = await buildHost();
    if (willRun("scripts/package/packages.test.ts")) await writePackages([built], testPackagesFolder);
    else if (needsEditor) await packageExtension(built, testPackagesFolder);
  }

  // Each mostly uses one core. Both are waited for, so that a failure leaves nothing running.
  for (const result of await Promise.allSettled([buildAndPack(), needsEditor && installCodeServer()])) {
    if (result.status === "rejected") throw result.reason;
  }
}

await runScript(async () => {
  const filters = process.argv.slice(2);
  await prepare(filters);

  const tallies: Tally[] = [await testTypeScript(filters)];
  if (filters.length === 0) tallies.push(await testNative(), await testBridge());

  const total = (key: keyof Tally): number => tallies.reduce((sum, tally) => sum + (tally[key] ?? 0), 0);
  if (total("skipped") > 0) console.log(`Skipped: ${total("skipped")}`);
  console.log(`${total("passed")} passed, ${total("failed")} failed`);
  process.exit(total("failed") > 0 ? 1 : 0);
});
