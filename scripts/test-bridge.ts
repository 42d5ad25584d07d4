import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { projectRoot } from "./paths.ts";

export const bridgeFolder = join(projectRoot, "extensions", "intellij", "bridge");

/** Runs Maven on the JetBrains bridge, with its output shown. Says whether it succeeded. */
export async function runMaven(...args: string[]): Promise<boolean> {
  const maven = Bun.which("mvn");
  if (!maven || !(process.env.JAVA_HOME || Bun.which("javac"))) {
    const missing = maven ? "a JDK, 17 or later (default-jdk-headless" : "Maven (maven";
    console.error(`The JetBrains bridge needs ${missing} on Debian). Install it and run this again.`);
    return false;
  }
  const child = Bun.spawn([maven, "--batch-mode", "--quiet", ...args], {
    cwd: bridgeFolder,
    stdio: ["ignore", "inherit", "inherit"],
  });
  return (await child.exited) === 0;
}

/** Tests the bridge against the executable that is already built. */
export async function testBridge() {
  // With the old classes goes any test that has since been removed.
  const target = join(bridgeFolder, "target");
  rmSync(target, { recursive: true, force: true });
  const ok = await runMaven("test");

  const reports = new Bun.Glob("target/surefire-reports/TEST-*.xml").scanSync({
    cwd: bridgeFolder,
    absolute: true,
  });
  const heads = [...reports].map((path) => /<testsuite [^>]*>/.exec(readFileSync(path, "utf8"))?.[0] ?? "");
  const count = (name: string): number =>
    heads.reduce((sum, head) => sum + Number(new RegExp(` ${name}="(\\d+)"`).exec(head)?.[1] ?? 0), 0);

  const [failed, skipped] = [count("failures") + count("errors"), count("skipped")];
  const passed = count("tests") - failed - skipped;
  console.log(`JetBrains bridge: ${passed} of ${count("tests")} tests passed.`);
  // A build that fails, or that finds no tests, fails no test.
  return { passed, failed: Math.max(failed, ok && passed > 0 ? 0 : 1), skipped };
}
