import { join } from "node:path";
import { storeLongTask } from "../../testing/long-task.ts";
import { installPeer, peers } from "../agents/peers.ts";
import { isolationObstacle } from "../isolation.ts";
import { createReadingTask } from "../reading-task.ts";
import type { Figure } from "../report.ts";
import { newHome } from "../served-core.ts";
import { median, millisecondsOf, quantile } from "../statistics.ts";
import type { Suite, SuiteOptions } from "../suite.ts";
import { TERMINAL_FLAGS, timeToInput } from "../terminal-trial.ts";

const FRAME_END = "\x1b[?2026l";
const [PAGE_UP, PAGE_DOWN] = ["\x1b[5~", "\x1b[6~"];
const KEYS = 60;
const [SHORT, LONG] = [300, 10_000];

async function startFigures({ executable, runs, peers: names, scratch }: SuiteOptions, workspace: string) {
  const obstacle = Bun.which("tmux") ? await isolationObstacle() : "tmux is not installed";
  if (obstacle !== undefined) {
    console.log(`The time to take input is skipped: ${obstacle}.\n`);
    return [];
  }
  const own = { name: "axle", program: [executable], times: [] as number[] };
  const rivals: (typeof own)[] = [];
  for (const peer of peers.filter(({ name }) => names.includes(name) && name in TERMINAL_FLAGS)) {
    rivals.push({ name: peer.name, program: await installPeer(peer), times: [] });
  }
  // In turns, so that a busy spell of the machine falls on all alike.
  for (let round = 0; round < runs; round++) {
    for (const { name, program, times } of [own, ...rivals])
      times.push(await timeToInput({ name, program, workspace, scratch }));
  }

  const others = rivals
    .map(({ name, times }) => ({ name, value: median(times) }))
    .sort((a, b) => a.value - b.value);
  for (const { name, value } of others) console.log(`${name}: ${value.toFixed(0)} ms`);
  const target = { type: "ratio", atMost: 1 / 3 } as const;
  return [
    {
      name: "start until typed text shows",
      value: median(own.times),
      unit: "ms",
      baseline: others[0],
      target,
    },
  ];
}

/** The times from a key to the end of its frame, with every item of a task loaded. */
async function keyTimes({ executable, scratch }: SuiteOptions, cwd: string, items: number) {
  const env = await newHome(scratch, "http://127.0.0.1:1/v1");
  storeLongTask(env.AXLE_HOME as string, cwd, "long", items);

  let output = "";
  let drawn = Promise.withResolvers<void>();
  const data = (_: unknown, chunk: Uint8Array): void => {
    output += Buffer.from(chunk).toString();
    if (output.includes(FRAME_END)) drawn.resolve();
  };
  await using child = Bun.spawn([executable, "--continue"], {
    cwd,
    env: { ...env, TERM: "xterm-256color" },
    terminal: { cols: 120, rows: 40, data },
    timeout: 120_000,
  });
  const ended = child.exited.then(() => Promise.reject(new Error("The terminal UI ended.")));
  ended.catch(() => {});
  const press = async (keys: string): Promise<void> => {
    output = "";
    drawn = Promise.withResolvers();
    child.terminal?.write(keys);
    await Promise.race([drawn.promise, ended]);
  };

  await press("");
  // Only what changed is drawn, and a resize changes all.
  for (let round = 0; !Bun.stripANSI(output).includes(`item 1 of ${items}`); round++) {
    output = "";
    child.terminal?.write(PAGE_UP.repeat(20));
    if (round % 20 === 19) child.terminal?.resize(120, round % 40 === 19 ? 41 : 40);
    await Promise.race([Bun.sleep(round % 20 === 19 ? 300 : 25), ended]);
  }

  const timesOf = async (keyAt: (count: number) => string): Promise<number[]> => {
    const times: number[] = [];
    for (let count = 0; count < KEYS; count++) {
      await Bun.sleep(40);
      times.push(await millisecondsOf(() => press(keyAt(count))));
    }
    return times;
  };
  const scrolling = await timesOf((count) => (count % 20 < 10 ? PAGE_DOWN : PAGE_UP));
  child.terminal?.write("\x1b");
  await Bun.sleep(300);
  return { scrolling, typing: await timesOf(() => "k") };
}

export const terminal: Suite = {
  name: "terminal",
  summary: "The terminal UI's start beside opencode and Cline, and its frames in a long task.",
  async run(options) {
    const { workspace } = await createReadingTask(join(options.scratch, "project"), 30);
    const short = await keyTimes(options, workspace, SHORT);
    const long = await keyTimes(options, workspace, LONG);
    const frames = (["typing", "scrolling"] as const).map(
      (action): Figure => ({
        name: `${action} with ${LONG} items, 90th percentile`,
        value: quantile(long[action], 0.9),
        unit: "ms",
        baseline: { name: `${SHORT} items`, value: quantile(short[action], 0.9) },
        target: { type: "ratio", atMost: 2 },
      }),
    );
    return [...(await startFigures(options, workspace)), ...frames];
  },
};
