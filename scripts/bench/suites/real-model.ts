import { spawn } from "node:child_process";
import { mkdir, mkdtemp } from "node:fs/promises";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { type Event, TaskEvent, type TurnStatus } from "../../../protocol/events.ts";
import { axleLaunch } from "../agents/axle.ts";
import { type LlamaServer, llamaContextLength, startLlamaServer } from "../llama-server.ts";
import type { Figure } from "../report.ts";
import type { Suite, SuiteOptions } from "../suite.ts";
import { furnishHome } from "../trial.ts";

const deltasBeforeCancel = 20;
const stopLimitMs = 10_000;

export const realModel: Suite = {
  name: "real-model",
  summary: "Streaming and cancel against llama.cpp's server, with a tiny model.",
  onlyByName: true,
  async run(options) {
    await using server = await startLlamaServer(join(options.scratch, "llama.log"));
    return [...(await checkStreaming(server, options)), ...(await checkCancel(server, options))];
  },
};

async function checkStreaming(server: LlamaServer, options: SuiteOptions): Promise<Figure[]> {
  const deltas: string[] = [];
  let answer = "";
  let deltasWhileGenerating = 0;

  for await (const { event } of runTurn(server, options, {})) {
    if (event.type === "item.delta") {
      deltas.push(event.text);
      if (await server.isGenerating()) deltasWhileGenerating++;
    }
    if (event.type === "item.completed" && event.item.type === "message") answer += event.item.text;
    expectEnd(event, "done");
  }

  if (answer.trim() !== deltas.join("").trim()) throw new Error("The deltas do not add up to the answer.");
  console.log(`The model answered: ${JSON.stringify(answer)}\n`);
  return [
    {
      name: "deltas shown while the server generates",
      value: deltasWhileGenerating,
      unit: "",
      target: { type: "floor", atLeast: 5 },
    },
  ];
}

async function checkCancel(server: LlamaServer, options: SuiteOptions): Promise<Figure[]> {
  let deltas = 0;
  let cancelledAt = Number.NaN;
  let completedMs = Number.NaN;

  // The answer never ends by itself, so only the cancel can stop the server.
  for await (const { event, interrupt } of runTurn(server, options, { ignore_eos: true })) {
    if (event.type === "item.delta" && ++deltas === deltasBeforeCancel) {
      if (!(await server.isGenerating())) throw new Error("The server was idle before the cancel.");
      cancelledAt = performance.now();
      interrupt();
    }
    if (event.type === "turn.completed") completedMs = performance.now() - cancelledAt;
    expectEnd(event, "cancelled");
  }

  while (await server.isGenerating()) {
    if (performance.now() - cancelledAt > stopLimitMs)
      throw new Error("The server went on after the cancel.");
    await Bun.sleep(5);
  }
  return [
    { name: "SIGINT to a cancelled turn", value: completedMs, unit: "ms" },
    { name: "SIGINT to an idle server", value: performance.now() - cancelledAt, unit: "ms" },
  ];
}

function expectEnd(event: Event, status: TurnStatus): void {
  if (event.type !== "turn.completed" || event.status === status) return;
  throw new Error(`The turn ended as ${event.status}, not ${status}. ${event.error ?? ""}`);
}

async function* runTurn(
  server: LlamaServer,
  { executable, scratch }: SuiteOptions,
  extraBodyProperties: object,
): AsyncGenerator<{ event: Event; interrupt(): void }> {
  const workspace = join(scratch, "project");
  await mkdir(workspace, { recursive: true });
  const home = await mkdtemp(join(scratch, "home-"));
  const setting = {
    program: [],
    home,
    modelUrl: server.url,
    prompt: "What is an axle? Answer in two sentences.",
  };
  // Without --yes: nothing that this model might ask for should run.
  const launch = axleLaunch(setting, ["--json"], {
    contextLength: llamaContextLength,
    // The penalty keeps so small a model from repeating itself without end.
    defaultCompletionOptions: { temperature: 0, frequencyPenalty: 0.5 },
    requestOptions: { extraBodyProperties },
  });

  const child = spawn(executable, launch.command, {
    cwd: workspace,
    env: await furnishHome(home, launch),
    stdio: ["ignore", "pipe", "inherit"],
    timeout: 300_000,
  });
  try {
    let hasCompleted = false;
    for await (const line of createInterface({ input: child.stdout })) {
      const { event } = TaskEvent.parse(JSON.parse(line));
      hasCompleted ||= event.type === "turn.completed";
      yield { event, interrupt: () => child.kill("SIGINT") };
    }
    if (!hasCompleted) throw new Error("axle ended without a turn.completed event.");
  } finally {
    child.kill();
  }
}
