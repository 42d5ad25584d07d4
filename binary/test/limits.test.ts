import { expect, test } from "vitest";
import { jsonEvents, setUp } from "../../scripts/testing/axle.ts";

const busy = (_: unknown, index: number) => ({
  calls: [{ name: "execute_command", args: { command: `echo ${index}` } }],
});

test("a turn pauses at its limit on steps with exit code 3, and goes on for as many again", async () => {
  const { run, model } = await setUp({ script: busy, config: { limits: { turn: { steps: 3 } } } });
  const first = await run(["run", "go", "--json"]);
  const { taskId, event } = jsonEvents(first.stdout).at(-1);
  expect([first.code, model.requests.length]).toEqual([3, 3]);
  expect(event).toMatchObject({ status: "limit", error: expect.stringContaining("turn's limit of 3 steps") });

  expect((await run(["run", "--task", taskId, "--max-steps", "2"])).code).toBe(3);
  expect(model.requests).toHaveLength(5);
});

test("a task's limit counts across turns and processes, and starts again once it has paused", async () => {
  const { run, model } = await setUp({ script: () => "Ok.", config: { limits: { task: { steps: 2 } } } });
  const [{ taskId }] = jsonEvents((await run(["run", "one", "--json"])).stdout);
  const goOn = async (...words: string[]) => (await run(["run", "--task", taskId, ...words])).code;

  expect([await goOn("two"), await goOn("three"), model.requests.length]).toEqual([0, 3, 2]);
  expect(await goOn()).toBe(0);
  expect(model.requests[2].raw).toContain("three");
});

test("a limit on time lets the step finish", async () => {
  const step = { calls: [{ name: "execute_command", args: { command: "sleep 0.1; echo finished" } }] };
  const { run } = await setUp({ script: [step] });
  const { code, stdout } = await run(["run", "go", "--max-seconds", "0.05", "--json"]);
  expect([code, stdout]).toEqual([
    3,
    expect.stringMatching(/finished\\n\[Exit code 0[\s\S]*limit of 0.05 seconds/),
  ]);
});

test("a limit on cost pauses, or says that it cannot when the price is unknown", async () => {
  const usage = { prompt_tokens: 10, completion_tokens: 1, cost: 0.2 };
  const priced = await setUp({ script: (request, index) => ({ ...busy(request, index), usage }) });
  expect((await priced.run(["run", "go", "--max-cost", "0.5"])).stderr).toContain("limit of $0.5");
  expect(priced.model.requests).toHaveLength(3);

  const unpriced = await setUp({ script: [busy(null, 0), "Ok."] });
  expect((await unpriced.run(["run", "go", "--max-cost", "0.5"])).stderr).toContain("cannot hold");
});

test("a limit that is no number is a usage error", async () => {
  const { code, stderr } = await (await setUp()).run(["run", "go", "--max-seconds", "5m"]);
  expect([code, stderr]).toEqual([2, expect.stringContaining("--max-seconds needs a number")]);
});
