import { expect, test } from "vitest";
import { setUp } from "../../scripts/testing/axle.ts";

test("a model's own system message starts a task, and a change of mode is told as news, once", async () => {
  const chatOptions = { baseSystemMessage: "Answer in verse.", basePlanSystemMessage: "Number your steps." };
  const { serve, model, lastSent } = await setUp({
    script: () => "Ok.",
    modelConfig: { chatOptions },
    fromSource: true,
  });
  const client = await serve();
  const { taskId } = await client.request("task/create", {});
  for (const mode of ["act", "plan", "plan"] as const) {
    await client.request("task/update", { taskId, mode });
    await client.request("turn/start", { taskId, text: "Go." });
    await client.next("turn.completed");
  }

  const prompts = new Set(model.requests.map(({ body }) => body.messages[0]?.content));
  expect([...prompts]).toEqual([expect.stringMatching(/^You are Axle.*Answer in verse\./s)]);
  expect([0, 1, 2].map((at) => lastSent(at))).toEqual([
    "Go.",
    expect.stringContaining("Number your steps."),
    "Go.",
  ]);
});
