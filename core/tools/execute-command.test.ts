import { readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { tempFolder } from "../../scripts/testing/temp-folder.ts";
import { Commands } from "../shell/commands.ts";
import { commandOutput } from "./command-output.ts";
import { executeCommand } from "./execute-command.ts";

test.skipIf(process.platform === "win32")("the model is told how each command stands", async () => {
  const commands = new Commands({ cwd: tempFolder(), logFolder: tempFolder() });
  onTestFinished(() => commands.close());
  const shown: unknown[] = [];
  const show = (value: unknown) => shown.push(value);
  const config = { secrets: ["a-private-key"] };
  const scope = { commands, config, signal: new AbortController().signal, progress: show, update: show };

  const failed = await executeCommand.run({ command: "echo no; exit 2" }, scope);
  expect(failed).toMatchObject({ text: "no\n[Exit code 2.]", exitCode: 2, failed: true });
  expect(shown).toEqual([{ commandId: 1 }, "no\n"]);

  const started = await executeCommand.run({ command: "sleep 600", background: true }, scope);
  expect(started.text).toContain("Still running, with id 2");
  const stopped = await commandOutput.run({ id: 2, stop: true }, scope);
  expect(stopped).toMatchObject({ text: "[No output. Stopped.]", failed: false });

  const late = await executeCommand.run({ command: "sleep 600", timeout: 0.05 }, scope);
  expect(late).toMatchObject({ text: expect.stringContaining("time limit"), failed: true });

  const long = await executeCommand.run({ command: "echo a-private-key; seq 9000" }, scope);
  const log = readFileSync(/is in (.*)\]/.exec(long.text)?.[1] ?? "", "utf8");
  expect(log).toMatch(/^\[secret hidden by Axle\]\n1\n/);
});
