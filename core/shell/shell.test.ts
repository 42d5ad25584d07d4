import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { tempFolder } from "../../scripts/testing/temp-folder.ts";
import { Commands } from "./commands.ts";
import type { Dialect } from "./shell.ts";

function run(name: string, dialect: Dialect, line: string) {
  const shell = { path: Bun.which(name) as string, name, dialect };
  const commands = new Commands({ cwd: tempFolder(), logFolder: join(tempFolder(), "logs"), shell });
  onTestFinished(() => commands.close());
  return commands.run(line, { signal: new AbortController().signal });
}

test.skipIf(!Bun.which("zsh"))("zsh gives a command's output and exit code", async () => {
  const report = await run("zsh", "posix", "echo $ZSH_NAME é; echo b >&2; exit 3");
  expect(report).toMatchObject({ output: "zsh é\nb\n", exitCode: 3 });
});

describe.skipIf(!Bun.which("pwsh"))("PowerShell", () => {
  test.each([
    ['echo "é 😀 ""q""" # a comment', 0, /^é 😀 "q"\s*$/],
    ['node -e "process.exit(7)"', 7, /^$/],
    ['node -e "process.exit(7)"; echo after', 0, /^after\s*$/],
    ["[pscustomobject]@{ Name = 'cell' }; Get-Item absent", 1, /cell[\s\S]*Cannot find path/],
    ["echo (", 1, /An expression was expected/],
    ["echo a |", 1, /An empty pipe element/],
    ["echo a `", 0, /^a\s*$/],
  ])("%s ends with %i, and all that it wrote", async (line, exitCode, output) => {
    expect(await run("pwsh", "powershell", line)).toMatchObject({
      exitCode,
      output: expect.stringMatching(output),
    });
  });
});
