// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are shell expansions.
import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { tempFolder } from "../../../scripts/testing/temp-folder.ts";
import { analyseCommand } from "./analyse.ts";

const bash = Bun.which("bash");
const PIECES = [
  ...[" ", " ", " ", "\n", "\t", ";", " && ", " || ", "|", "&", "\\", "\\\n", "#", " #", "'", '"', "`", "$"],
  ...[
    "(",
    ")",
    "$(",
    "<(",
    "{ ",
    "}",
    "${a",
    "$a",
    "$'",
    "=",
    "a",
    "a=",
    "!",
    "[ ",
    " ]",
    "<<<",
    "2>&1",
    "<",
  ],
  ...[
    "echo ",
    "echo ",
    "mark",
    " mark ",
    "$(mark)",
    "`mark`",
    ";mark",
    "\nmark\n",
    ">a",
    "<<E\n",
    "<<'E'\n",
    "\nE\n",
  ],
];

test.skipIf(!bash || process.platform === "win32")(
  "what is called read-only changes nothing in a real bash",
  async () => {
    const cwd = tempFolder();
    const lines = await fc.sample(
      fc.array(fc.constantFrom(...PIECES), { minLength: 2, maxLength: 8, size: "max" }),
      {
        seed: 1,
        numRuns: Number(process.env.AXLE_FUZZ_RUNS ?? 4000),
      },
    );

    const harmful: string[] = [];
    let checked = 0;
    for (const line of lines.map((pieces) => `echo ${pieces.join("")}`)) {
      if (!/mark|>a/.test(line)) continue;
      const analysis = await analyseCommand(line, "posix");
      if (!analysis.understood || !analysis.readOnly) continue;

      checked++;
      Bun.spawnSync([bash as string, "--norc", "-c", `mark() { : > marked; }\n${line}`], {
        cwd,
        env: { PATH: cwd },
      });
      const made = readdirSync(cwd);
      if (made.length > 0) harmful.push(line);
      for (const name of made) rmSync(join(cwd, name));
    }
    expect(harmful).toEqual([]);
    expect(checked).toBeGreaterThan(50);
  },
);
