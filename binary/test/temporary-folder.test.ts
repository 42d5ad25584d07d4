import { execFile, spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { executablePath } from "../../scripts/paths.ts";
import { type Setting, setUp } from "../../scripts/testing/axle.ts";
import { tempFolder } from "../../scripts/testing/temp-folder.ts";

const canMount = spawnSync("unshare", ["-Urm", "mount", "-t", "tmpfs", "none", "/tmp"]).status === 0;
const files = { "greet.js": "function greet() {}\n" };

/** Runs `axle` with its TMPDIR mounted with `option`, in a mount namespace of its own. */
function runMounted({ env, workspace }: Setting, option: string, args: string[]): Promise<string> {
  const script = `mount -t tmpfs -o ${option} none "$TMPDIR" && exec "$@" </dev/null 2>&1`;
  const options = { cwd: workspace, env };
  return new Promise((resolve) =>
    execFile("unshare", ["-Urm", "sh", "-c", script, "sh", executablePath, ...args], options, (_, output) =>
      resolve(output),
    ),
  );
}

describe.runIf(canMount)("a temporary folder that cannot hold programs", () => {
  test.each(["noexec", "ro"])(
    "mounted %s, still lets the addon and ripgrep run, and leaves no copy",
    async (option) => {
      const calls = [
        { name: "codebase_search", args: { query: "greet" } },
        { name: "search_files", args: { regex: "greet" } },
      ];
      const axle = await setUp({ files, script: [{ calls }, "Done."] });
      axle.env.TMPDIR = tempFolder();

      expect(await runMounted(axle, option, ["run", "look"])).not.toContain("failed");
      const results = axle.model.requests[1]?.body.messages.slice(-2).map(({ content }) => content);
      expect(results).toEqual(calls.map(() => expect.stringContaining("function greet")));
      expect(readdirSync(axle.env.HOME as string).filter((name) => name.startsWith(".axle-"))).toEqual([]);
    },
  );

  test("with a home that cannot either, gives one message that says what to set", async () => {
    const axle = await setUp({ files });
    axle.env.HOME = axle.env.TMPDIR = tempFolder();

    const output = await runMounted(axle, "noexec", ["search", "greet"]);
    expect(output).toMatch(/^axle: Axle could not load its native addon .* Set BUN_TMPDIR to a folder .*\n$/);
  });
});
