import { mkdir, mkdtemp, open, rm } from "node:fs/promises";
import { join } from "node:path";
import type { Agent, Launch } from "./agents/agent.ts";
import { watchDescendants } from "./process-memory.ts";
import type { ReadingTask } from "./reading-task.ts";
import { startTimedModel } from "./timed-model.ts";

export interface Trial extends ReadingTask {
  program: string[];
  /** The agent's HOME is made in here. */
  scratch: string;
}

export interface TrialResult {
  startMs: number;
  /** For each read, the time from the end of the reply that asked for it to the arrival of the next request. */
  stepsMs: number[];
  peakBytes: number;
  firstRequestBytes: number;
}

const timeLimitMs = 180_000;

/** Runs an agent once through a task, from an empty home. Peers go through `isolation.ts` instead. */
export async function runTrial(agent: Agent, trial: Trial): Promise<TrialResult> {
  const { reads, workspace, program } = trial;
  let fault: string | undefined;

  await using model = startTimedModel((body, index) => {
    const previous = reads[index - 1];
    if (previous && !new RegExp(previous.proof).test(body)) {
      const { messages, input } = JSON.parse(body);
      const last = JSON.stringify((messages ?? input).at(-1)).slice(0, 1000);
      fault ??= `did not send the text of ${previous.path}. Its last message was ${last}`;
    }
    const next = reads[index];
    if (!next || fault) return (index <= reads.length && agent.finish) || "Done.";
    const { name, args } = agent.read(next.path);
    return { name, args: { ...args, ...next.args } };
  });

  const home = await mkdtemp(join(trial.scratch, "home-"));
  const launch = agent.launch({ program, home, modelUrl: model.url, prompt: "Read each source file." });
  const env = await furnishHome(home, launch);
  if (launch.prepare) await runToEnd(agent, launch.prepare, workspace, env);

  using memory = watchDescendants(process.pid);
  const startedAt = performance.now();
  await runToEnd(agent, launch.command, workspace, env);
  await rm(home, { recursive: true, force: true, maxRetries: 3 });

  const [first, ...rest] = model.requests;
  if (fault) throw new Error(`${agent.name} ${fault}`);
  if (!first || rest.length < reads.length) {
    throw new Error(`${agent.name} stopped after ${rest.length} of ${reads.length} reads.`);
  }
  return {
    startMs: first.arrivedAt - startedAt,
    stepsMs: reads.map((_, at) => Number(rest[at]?.arrivedAt) - Number(model.requests[at]?.answeredAt)),
    peakBytes: memory.peakBytes(),
    firstRequestBytes: first.bytes,
  };
}

/** Writes the settings files, and gives an environment that holds none of the user's keys or proxies. */
export async function furnishHome(home: string, launch: Launch): Promise<Record<string, string | undefined>> {
  const temp = join(home, "tmp");
  await mkdir(temp);
  for (const [path, text] of Object.entries(launch.files ?? {})) await Bun.write(join(home, path), text);
  const { PATH, SystemRoot } = process.env;
  return { PATH, SystemRoot, HOME: home, USERPROFILE: home, TMPDIR: temp, LANG: "C.UTF-8", ...launch.env };
}

async function runToEnd(
  agent: Agent,
  command: string[],
  cwd: string,
  env: Record<string, string | undefined>,
): Promise<void> {
  // A file, because draining a pipe would take this process's time in the middle of a step.
  const logPath = join(env.HOME ?? cwd, "output.log");
  await using log = await open(logPath, "w");
  const child = Bun.spawn(command, {
    cwd,
    env,
    stdio: ["ignore", log.fd, log.fd],
    timeout: timeLimitMs,
    killSignal: "SIGKILL",
  });
  if ((await child.exited) === 0) return;

  const output = (await Bun.file(logPath).text()).slice(-2000);
  throw new Error(
    `${agent.name} ended with ${child.signalCode ?? `exit code ${child.exitCode}`}:\n${output}`,
  );
}
