import { mkdir, mkdtemp } from "node:fs/promises";
import { join } from "node:path";
import { stringify } from "yaml";
import type { Client } from "../../../protocol/client.ts";
import { projectRoot } from "../../paths.ts";
import { startFillServer } from "../../testing/fill-server.ts";
import { startScriptedModel } from "../../testing/scripted-model.ts";
import { createReadingTask } from "../reading-task.ts";
import type { Figure } from "../report.ts";
import { serveFolder } from "../served-core.ts";
import { median, millisecondsOf, quantile } from "../statistics.ts";
import type { Suite } from "../suite.ts";
import { startTimedModel } from "../timed-model.ts";

const REQUESTS = 400;
const WARM_UP = 20;
const TREE_FILES = 20_000;
const TYPED_KEYS = 600;

const lines = Array.from({ length: 5000 }, (_, at) => `export const price${at} = round(base * ${at}, 2);\n`);
const [above, below] = [lines.slice(0, 2500).join(""), lines.slice(2500).join("")];

export const completion: Suite = {
  name: "completion",
  summary: "What Axle adds to a completion, at rest and under load, and model calls while typing.",
  async run({ executable, scratch }) {
    return [...(await latencies(executable, scratch)), ...(await typing(executable, scratch))];
  },
};

async function configure(home: string, fillUrl: string, options: object, chatUrl = fillUrl): Promise<void> {
  const models = [
    { name: "chat", provider: "openai", model: "chat", apiBase: chatUrl, contextLength: 2_000_000 },
    {
      name: "fill",
      provider: "openai",
      model: "qwen2.5-coder",
      apiBase: fillUrl,
      roles: ["autocomplete"],
      autocompleteOptions: options,
    },
  ];
  await Bun.write(join(home, "config.yaml"), stringify({ models }));
}

/** Reads one file after another, without end. */
const nextRead = (paths: string[], index: number) => ({
  name: "read_file",
  args: { path: paths[index % paths.length], limit: 1 + (index % 7) },
});

/** The model of the turn that runs meanwhile. */
type StartAgent = (paths: string[]) => Promise<AsyncDisposable & { url: string }>;

const AGENTS: Record<string, StartAgent> = {
  "a streaming turn": (paths) => {
    const text = "I will read the next file now. ".repeat(6);
    return startScriptedModel((_, index) => ({
      text,
      calls: [nextRead(paths, index)],
      delayMs: 4,
    }));
  },
  "a turn with no pause": async (paths) => startTimedModel((_, index) => nextRead(paths, index)),
};

async function latencies(executable: string, scratch: string): Promise<Figure[]> {
  const figures: Figure[] = [];
  for (const [load, startAgent] of Object.entries(AGENTS)) {
    const folder = await mkdtemp(join(scratch, "load-"));
    const [root, home] = [join(folder, "project"), join(folder, "home")];
    await mkdir(root);
    const { reads } = await createReadingTask(root, 30);
    await using server = startFillServer(() => "round(total, 2);");
    await using agent = await startAgent(reads.map(({ path }) => path));
    await configure(home, server.url, { debounceDelay: 0 }, agent.url);
    await using core = await serveFolder(executable, root, home);

    const measure = (load: string, goOn: (count: number) => boolean) =>
      measureRequests(core.client, join(root, "prices.ts"), server, load, goOn);
    // Each core does this, so that each is as warm. It is reported once.
    const atRest = await measure("at rest", (count) => count < REQUESTS);
    if (figures.length === 0) figures.push(...atRest);
    const underLoad = await duringWork(core.client, root, (isBuilding) =>
      measure(`in an index build and ${load}`, (count) => isBuilding() || count <= WARM_UP),
    );
    figures.push(...underLoad);
  }
  return figures;
}

async function duringWork(
  client: Client,
  root: string,
  measure: (isBuilding: () => boolean) => Promise<Figure[]>,
): Promise<Figure[]> {
  for (let at = 0; at < TREE_FILES; at++) {
    await Bun.write(
      join(root, `lib/${at % 200}/${at}.ts`),
      lines.slice(at % 4000, (at % 4000) + 500).join(""),
    );
  }
  const { taskId } = await client.request("task/create", {});
  await client.request("turn/start", { taskId, text: "Read on.", yes: true });
  let isBuilding = true;
  const built = client.request("index/build", {}).finally(() => {
    isBuilding = false;
  });
  const figures = await measure(() => isBuilding);
  await built;

  if ((await client.request("task/read", { taskId, limit: 1 })).task.status !== "running") {
    throw new Error("The agent's turn ended before the measurement did.");
  }
  await client.request("turn/cancel", { taskId });
  return figures;
}

let serial = 0;

async function measureRequests(
  client: Client,
  path: string,
  server: ReturnType<typeof startFillServer>,
  load: string,
  goOn: (count: number) => boolean,
): Promise<Figure[]> {
  const ask = (line: string, expected: string): Promise<number> => {
    const params = { path, text: `${above}${line}\n${below}`, offset: above.length + line.length };
    return millisecondsOf(async () => {
      const text = (await client.request("completion/inline", params))?.text;
      if (text !== expected)
        throw new Error(`The suggestion was ${JSON.stringify(text)}, not "${expected}".`);
    });
  };

  const times = {
    own: [] as number[],
    direct: [] as number[],
    cached: [] as number[],
    carried: [] as number[],
  };
  for (let count = 0; goOn(count); count++) {
    const line = `const total${serial++} = `;
    const own = await ask(line, "round(total, 2);");
    const cached = await ask(`${line}ro`, "und(total, 2);");
    const body = JSON.stringify(server.requests.pop()?.body);
    const direct = await millisecondsOf(async () =>
      (await fetch(`${server.url}/completions`, { method: "POST", body })).text(),
    );
    // What the pipe and the JSON of the file cost, with no work at the other end: a ping ignores its params.
    const carried = await millisecondsOf(() => client.request("ping", { text: above + below } as never));
    if (count < WARM_UP) continue;
    times.carried.push(carried);
    times.own.push(own);
    times.direct.push(direct);
    times.cached.push(cached);
    await Bun.sleep(5);
  }
  console.log(`${load}: ${times.own.length} requests`);

  const added = (name: string, fraction: number, atMost: number): Figure => ({
    name: `${name}, ${load}`,
    value: quantile(times.own, fraction) - quantile(times.direct, fraction),
    unit: "ms",
    baseline: { name: "direct call", value: quantile(times.direct, fraction) },
    target: { type: "value", atMost },
  });
  return [
    added("added at the median", 0.5, 5),
    added("added at 99%", 0.99, 15),
    {
      ...added("cached answer", 0.5, 2),
      value: median(times.cached),
      baseline: { name: "a ping that carries the file", value: median(times.carried) },
    },
  ];
}

/** Types a real file key by key. The model takes 150 ms, and is right about every other line. */
async function typing(executable: string, scratch: string): Promise<Figure[]> {
  const [root, home] = [join(scratch, "typing"), join(scratch, "typing-home")];
  await mkdir(root);
  const source = await Bun.file(join(projectRoot, "core", "agent", "loop.ts")).text();
  const start = source.indexOf("export async function");
  let offset = start;

  const server = startFillServer(async () => {
    const rest = source.slice(offset, source.indexOf("\n", offset));
    const isRight = source.slice(0, offset).split("\n").length % 2 === 0;
    await Bun.sleep(150);
    return isRight ? rest : "somethingElse();";
  });
  await configure(home, server.url, {});
  await using core = await serveFolder(executable, root, home);

  let seed = 1;
  const random = (): number => {
    seed = (seed * 48271) % 2147483647;
    return seed / 2147483647;
  };
  for (let key = 0; key < TYPED_KEYS; key++) {
    // The editor types the indentation.
    const typed = /^(\n *|.)/.exec(source.slice(offset, offset + 80))?.[0] ?? "";
    offset += typed.length;
    core.client
      .request("completion/inline", { path: join(root, "loop.ts"), text: source.slice(0, offset), offset })
      .catch(() => {});
    const thinks = /\W/.test(typed) && random() < 0.25;
    await Bun.sleep(thinks ? 400 + 400 * random() : 70 + 90 * random());
  }
  await server.close();

  const baseline = { name: "one for each key", value: 100 };
  return [
    {
      name: "model calls for 100 keystrokes",
      value: (100 * server.requests.length) / TYPED_KEYS,
      unit: "",
      baseline,
    },
  ];
}
