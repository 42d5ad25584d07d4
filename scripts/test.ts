import { rmSync } from "node:fs";
import { join } from "node:path";
import { build } from "./build.ts";
import { testNative } from "./build-native.ts";
import { projectRoot } from "./paths.ts";
import { runScript, runTool } from "./run-tool.ts";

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

await runScript(async () => {
  const filters = process.argv.slice(2);
  await build();

  const tallies: Tally[] = [await testTypeScript(filters)];
  if (filters.length === 0) tallies.push(await testNative());

  const total = (key: keyof Tally): number => tallies.reduce((sum, tally) => sum + (tally[key] ?? 0), 0);
  if (total("skipped") > 0) console.log(`Skipped: ${total("skipped")}`);
  console.log(`${total("passed")} passed, ${total("failed")} failed`);
  process.exit(total("failed") > 0 ? 1 : 0);
});
