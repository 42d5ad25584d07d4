import { join } from "node:path";
import type { TaskEvent } from "../../../protocol/events.ts";
import { startScriptedModel } from "../../testing/scripted-model.ts";
import { createReadingTask } from "../reading-task.ts";
import { newHome, serveCore } from "../served-core.ts";
import { millisecondsOf } from "../statistics.ts";
import type { Suite } from "../suite.ts";

const TASKS = 50;
const CLIENTS = 5;
const STEPS = 5;
const TIME_LIMIT_MS = 120_000;

export const manyTasks: Suite = {
  name: "many-tasks",
  summary: `${TASKS} tasks at once, each followed by ${CLIENTS} clients on cores of their own.`,
  async run({ executable, scratch }) {
    const { workspace, reads } = await createReadingTask(join(scratch, "project"), STEPS);
    const model = await startScriptedModel(({ body }) => {
      const next = reads[body.messages.filter(({ role }) => role === "tool").length];
      const calls = next && [{ name: "read_file", args: { path: next.path } }];
      return { text: "one more word ".repeat(10), calls, delayMs: 1 };
    });
    await using stack = new AsyncDisposableStack();
    stack.defer(() => model.close());

    const env = await newHome(scratch, model.url);
    const followers = [];
    for (let count = 0; count < CLIENTS; count++) {
      const { client } = stack.use(await serveCore(executable, workspace, env));
      const seen = new Map<string, TaskEvent[]>();
      const finished = Promise.withResolvers<void>();
      let done = 0;
      client.on("task/event", (payload) => {
        seen.get(payload.taskId)?.push(payload);
        const { event } = payload;
        if (event.type !== "turn.completed") return;
        if (event.status !== "done") finished.reject(new Error(`A turn failed: ${event.error}`));
        if (++done === TASKS) finished.resolve();
      });
      followers.push({ client, seen, finished: finished.promise });
    }

    // Each core owns a fifth of the tasks, and relays the rest.
    const tasks: { taskId: string; owner: (typeof followers)[number] }[] = [];
    for (const owner of followers) {
      for (let count = 0; count < TASKS / CLIENTS; count++) {
        const { taskId } = await owner.client.request("task/create", {});
        tasks.push({ taskId, owner });
        for (const { seen } of followers) seen.set(taskId, []);
        for (const other of followers)
          if (other !== owner) await other.client.request("task/subscribe", { taskId });
      }
    }
    const allFinished = Promise.all(followers.map(({ finished }) => finished));
    const time = await millisecondsOf(async () => {
      await Promise.all(
        tasks.map(({ taskId, owner }) => owner.client.request("turn/start", { taskId, text: "Read." })),
      );
      const late = AbortSignal.timeout(TIME_LIMIT_MS);
      await Promise.race([allFinished, new Promise((resolve) => late.addEventListener("abort", resolve))]);
    });

    let [events, faults] = [0, 0];
    for (const { taskId, owner } of tasks) {
      const { seq: last } = await owner.client.request("task/read", { taskId, limit: 1 });
      for (const { seen } of followers) {
        const got = seen.get(taskId) ?? [];
        const same = (each: TaskEvent, at: number) =>
          each.seq === at + 1 && Bun.deepEquals(each, owner.seen.get(taskId)?.[at]);
        events += got.length;
        faults += Math.max(last, got.length) - got.filter(same).length;
      }
    }
    return [
      { name: "events delivered", value: events, unit: "events" },
      {
        name: "lost, repeated, changed or out of order",
        value: faults,
        unit: "events",
        target: { type: "value", atMost: 0 },
      },
      { name: "time until every client has seen every end", value: time, unit: "ms" },
    ];
  },
};
