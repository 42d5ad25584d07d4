import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, readFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { executablePath, projectRoot } from "../../scripts/paths.ts";
import { setUp } from "../../scripts/testing/axle.ts";
import { tempFolder } from "../../scripts/testing/temp-folder.ts";

test("the host in the manual runs a turn with a question and an approval, and then ends", async () => {
  const manual = readFileSync(join(projectRoot, "docs", "new-host.md"), "utf8");
  const project = tempFolder({ "host.mjs": /```js\n(.*?)```/s.exec(manual)[1] });
  const library = join("node_modules", "vscode-jsonrpc");
  cpSync(join(projectRoot, library), join(project, library), { recursive: true });
  const axle = await setUp({
    files: { "README.md": "Hello\n" },
    script: [
      { calls: [{ name: "ask_followup_question", args: { question: "Which name?" } }] },
      { calls: [{ name: "write_to_file", args: { path: "notes.txt", content: "Noted\n" } }] },
      "Written.",
    ],
  });

  const host = spawn("node", [join(project, "host.mjs"), "Take a note"], {
    cwd: axle.workspace,
    env: { ...axle.env, PATH: `${dirname(executablePath)}${delimiter}${axle.env.PATH}` },
    stdio: ["pipe", "pipe", "inherit"],
  });
  onTestFinished(() => host.kill());
  let output = "";
  host.stdout.on("data", (chunk) => {
    output += chunk;
    if (output.endsWith("Which name? ")) host.stdin.write("notes\n");
    else if (output.endsWith('"? ')) host.stdin.write("y\n");
  });

  expect(await once(host, "close")).toEqual([0, null]);
  expect(output).toBe('Which name? Allow write_to_file "notes.txt"? Written.\ndone\n');
  expect(axle.read("notes.txt")).toBe("Noted\n");
  expect(axle.model.requests[0].raw).toMatch(/editor[^\\]*README\.md/i);
});
