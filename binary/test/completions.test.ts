import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { setUp } from "../../scripts/testing/axle.ts";

async function scriptFor(shell) {
  return (await (await setUp()).run(["completions", shell])).stdout;
}

const CASES = [
  ["axle att", ["attach"]],
  ["axle --perm", ["--permissions"]],
  ["axle run --mode ", ["act", "plan"]],
  ["axle run --js", ["--json"]],
  ["axle auth re", ["remove"]],
];

const offered = (output) =>
  output
    .trim()
    .split("\n")
    .map((line) => line.split("\t")[0])
    .sort();

test.skipIf(!Bun.which("bash"))("bash completes commands, their words, flags and choices", async () => {
  const script = await scriptFor("bash");
  for (const [line, expected] of CASES) {
    const call = `COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _axle; printf '%s\\n' "\${COMPREPLY[@]}"`;
    const output = execFileSync("bash", ["-c", `${script}\n${call}`, "bash", ...line.split(" ")], {
      encoding: "utf8",
    });
    expect(offered(output)).toEqual(expected);
  }
});

test.skipIf(!Bun.which("fish"))("fish completes the same", async () => {
  const { env, run } = await setUp();
  const script = (await run(["completions", "fish"])).stdout;
  for (const [line, expected] of CASES) {
    const output = execFileSync("fish", ["-c", `${script}\ncomplete -C '${line}'`], {
      encoding: "utf8",
      env,
    });
    expect(offered(output)).toEqual(expected);
  }
});

test.skipIf(!Bun.which("pwsh"))("PowerShell completes the same", async () => {
  const script = await scriptFor("powershell");
  for (const [line, expected] of CASES) {
    const call = `(TabExpansion2 '${line}' ${line.length}).CompletionMatches.CompletionText`;
    const output = execFileSync("pwsh", ["-NoProfile", "-Command", `${script}\n${call}`], {
      encoding: "utf8",
    });
    expect(offered(output.replaceAll("\r", ""))).toEqual(expected);
  }
});

test("an unknown shell is refused, with those that are known", async () => {
  const { code, stderr } = await (await setUp()).run(["completions", "csh"]);
  expect([code, stderr]).toEqual([2, "axle: Name one shell: bash, zsh, fish, powershell.\n"]);
});
