import { join } from "node:path";
import { createReadingTask } from "../reading-task.ts";
import type { Figure } from "../report.ts";
import { cpuMsByThread, megabytesOf, newHome, runTurn, serveCore } from "../served-core.ts";
import type { Suite } from "../suite.ts";
import { startTimedModel } from "../timed-model.ts";

/** The runtime collects garbage each second until the heap has stood still for half a minute. */
const SETTLE_MS = 50_000;
const WATCH_MS = 15_000;

async function rest(name: string, pid: number): Promise<Figure[]> {
  await Bun.sleep(SETTLE_MS);
  const before = cpuMsByThread(pid);
  await Bun.sleep(WATCH_MS);
  const spent = [...cpuMsByThread(pid)].reduce(
    (sum, [thread, ms]) => sum + ms - (before.get(thread) ?? 0),
    0,
  );
  return [
    {
      name: `resident memory, ${name}`,
      value: megabytesOf(pid, "VmRSS"),
      unit: "MB",
      target: { type: "value", atMost: 60 },
    },
    { name: "of which its own, not the executable's pages", value: megabytesOf(pid, "RssAnon"), unit: "MB" },
    // Less than 1 ms a second is what `top` shows as 0.0.
    {
      name: `CPU a second, ${name}`,
      value: (1000 * spent) / WATCH_MS,
      unit: "ms",
      target: { type: "value", atMost: 1 },
    },
  ];
}

export const idle: Suite = {
  name: "idle",
  summary: "The memory and CPU of a core that waits for its user.",
  async run({ executable, scratch }) {
    const { workspace, reads } = await createReadingTask(join(scratch, "project"), 10);
    await using model = startTimedModel((_, index) =>
      reads[index] ? { name: "read_file", args: { path: reads[index].path } } : "Done.",
    );
    await using fresh = await serveCore(executable, workspace, await newHome(scratch, model.url));
    await using used = await serveCore(executable, workspace, await newHome(scratch, model.url));

    // What a window asks when it opens.
    for (const { client } of [fresh, used]) {
      await client.request("config/read", {});
      await client.request("task/list", {});
    }
    await runTurn(used.client, "Read each source file.");
    return (
      await Promise.all([rest("with a window open", fresh.pid), rest("after a turn", used.pid)])
    ).flat();
  },
};
