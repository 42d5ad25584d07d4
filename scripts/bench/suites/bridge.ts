import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { mkdir, writeFile } from "node:fs/promises";
import { delimiter, dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { stringify } from "yaml";
import { type Client, createClient } from "../../../protocol/client.ts";
import { streamPort } from "../../../protocol/stream-port.ts";
import { bridgeFolder, runMaven } from "../../test-bridge.ts";
import { startScriptedModel } from "../../testing/scripted-model.ts";
import { median, millisecondsOf } from "../statistics.ts";
import type { Suite } from "../suite.ts";

const PINGS = 2000;
const EVENTS = 10_000;
const STREAMS = 5;
const answer = Array.from({ length: EVENTS }, (_, at) => `${at}`).join(" ");

export const bridge: Suite = {
  name: "bridge",
  summary: "The JetBrains bridge: a ping against the TypeScript client, and memory under long streams.",
  onlyByName: true,
  async run({ executable, runs, scratch }) {
    const classPath = await compileBridge(scratch);
    // The pause keeps words from being joined into one event.
    const model = await startScriptedModel(() => ({ text: answer, delayMs: 0 }));
    const [home, workspace] = [join(scratch, "home"), join(scratch, "project")];
    await Promise.all([mkdir(home), mkdir(workspace)]);
    const entry = {
      name: "bench",
      provider: "openai",
      model: "scripted",
      apiBase: model.url,
      apiKey: "bench-key",
    };
    await writeFile(
      join(home, "config.yaml"),
      stringify({ models: [{ ...entry, contextLength: 2_000_000 }] }),
    );

    const env = {
      PATH: process.env.PATH,
      HOME: home,
      AXLE_HOME: home,
      AXLE_DISCOVER: "0",
      AXLE_KEYCHAIN: "0",
    };
    const start = (program: string, ...args: string[]) =>
      spawn(program, args, { env, stdio: ["pipe", "pipe", "inherit"] });
    const core = start(executable, "serve");
    const jvm = start(
      "java",
      `-Daxle.dist=${dirname(executable)}`,
      "-cp",
      classPath,
      "axle.bridge.BenchKt",
      executable,
      workspace,
    );
    const exits = Promise.all([once(core, "exit"), once(jvm, "exit")]);
    const lines = createInterface(jvm.stdout)[Symbol.asyncIterator]();
    async function askBridge(command: string): Promise<string> {
      jvm.stdin.write(`${command}\n`);
      const { value, done } = await lines.next();
      if (done) throw new Error("The bridge's benchmark stopped. Its output above says why.");
      return value;
    }

    try {
      const client = createClient(streamPort(core.stdout, core.stdin));
      const [kotlin, typeScript]: [number[], number[]] = [[], []];
      for (let run = 0; run < 2 * runs; run++) {
        kotlin.push(Number(await askBridge(`ping ${PINGS}`)));
        typeScript.push(await medianPing(client));
      }

      const streams: { deltas: number; text: string; heap: number }[] = [];
      for (let run = 0; run < STREAMS; run++) streams.push(JSON.parse(await askBridge("stream")));
      if (streams.some(({ text }) => text !== answer)) throw new Error("Events were lost, or out of order.");
      const heapAfter = (at: number) => (streams.at(at)?.heap ?? Number.NaN) / 2 ** 20;

      // The first half of the pings warms both sides up.
      return [
        {
          name: "ping through the bridge",
          value: median(kotlin.slice(runs)),
          unit: "µs",
          baseline: { name: "TypeScript client", value: median(typeScript.slice(runs)) },
          target: { type: "ratio", atMost: 2 },
        },
        {
          name: `events in order, in ${STREAMS} turns`,
          value: streams.reduce((sum, { deltas }) => sum + deltas, 0),
          unit: "events",
          target: { type: "floor", atLeast: EVENTS },
        },
        {
          name: "live heap after the last turn",
          value: heapAfter(-1),
          unit: "MB",
          baseline: { name: "after the first", value: heapAfter(0) },
          target: { type: "ratio", atMost: 1.2 },
        },
      ];
    } finally {
      core.stdin.end();
      jvm.stdin.end();
      await Promise.all([exits, model.close()]);
    }
  },
};

/** Gives the class path. */
async function compileBridge(scratch: string): Promise<string> {
  const libraries = join(scratch, "classpath");
  if (!(await runMaven("test-compile", "dependency:build-classpath", `-Dmdep.outputFile=${libraries}`)))
    throw new Error("The bridge did not build. The output above says why.");
  const own = ["classes", "test-classes"].map((name) => join(bridgeFolder, "target", name));
  return [...own, readFileSync(libraries, "utf8")].join(delimiter);
}

async function medianPing(client: Client): Promise<number> {
  const times: number[] = [];
  for (let ping = 0; ping < PINGS; ping++) times.push(await millisecondsOf(() => client.request("ping", {})));
  return median(times) * 1000;
}
