import { join } from "node:path";
import { expect, test } from "vitest";
import { tempFolder } from "../testing/temp-folder.ts";
import type { Agent } from "./agents/agent.ts";
import { createReadingTask } from "./reading-task.ts";
import { runTrial } from "./trial.ts";

/** Runs the smallest of agents, which answers each call with the value of `result` for at most `requests` requests. */
async function trialOf(result: string, requests: number) {
  const source = (url: string) => `
    const messages = [];
    for (let sent = 0; sent < ${requests}; sent++) {
      const body = JSON.stringify({ tools: ["read"], messages });
      const stream = await (await fetch("${url}/chat/completions", { method: "POST", body })).text();
      const call = JSON.parse(stream.split("\\n")[0].slice(6)).choices[0].delta.tool_calls?.[0];
      if (!call) break;
      const { path } = JSON.parse(call.function.arguments);
      messages.push(${result});
    }`;
  const agent: Agent = {
    name: "tiny",
    launch: ({ program, modelUrl }) => ({ command: [...program, "--eval", source(modelUrl)] }),
    read: (path) => ({ name: "read", args: { path } }),
  };
  const scratch = tempFolder();
  const task = await createReadingTask(join(scratch, "project"), 3);
  return runTrial(agent, { ...task, scratch, program: [process.execPath] });
}

const fileText = "await Bun.file(path).text()";

test("an agent that reads every file gets a time for each step", async () => {
  const { stepsMs, firstRequestBytes } = await trialOf(fileText, 10);
  expect(stepsMs.map(Number.isFinite)).toEqual([true, true, true]);
  expect(firstRequestBytes).toBe('{"tools":["read"],"messages":[]}'.length);
});

test("an agent whose tool fails gets no figures", async () => {
  await expect(trialOf('"No such tool."', 10)).rejects.toThrow(
    /did not send the text of .*module-0.*No such tool/,
  );
});

test("an agent that stops early gets no figures", async () => {
  await expect(trialOf(fileText, 2)).rejects.toThrow("tiny stopped after 1 of 3 reads.");
});
