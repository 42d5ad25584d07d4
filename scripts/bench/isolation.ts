import { networkInterfaces } from "node:os";
import { $ } from "bun";
import { messageOf } from "../../core/errors.ts";
import type { Agent } from "./agents/agent.ts";
import { axle } from "./agents/axle.ts";
import { peers } from "./agents/peers.ts";
import { runTrial, type Trial, type TrialResult } from "./trial.ts";

// The network namespace keeps a peer from calling home. The process namespace makes any daemon that it
// leaves a child of the trial, so that the daemon's memory counts and it ends with the trial.
export const inNamespace = [
  "unshare",
  ...(process.getuid?.() === 0 ? [] : ["--map-root-user"]),
  ...["--net", "--pid", "--fork", "--kill-child", "--mount-proc"],
  ...["sh", "-c", 'PATH="$PATH:/usr/sbin:/sbin" ip link set lo up && exec "$@"', "sh"],
];

/** Why trials cannot be isolated on this system, or nothing when they can. */
export async function isolationObstacle(): Promise<string | undefined> {
  if (process.platform !== "linux") return "only Linux has network namespaces";
  const { exitCode, stderr } = await $`${inNamespace} true`.quiet().nothrow();
  return exitCode === 0 ? undefined : stderr.toString().trim();
}

/** Runs a script that calls `answerInside`, where there is no network but loopback. */
export async function runIsolated<Result>(script: string, name: string, trial: object): Promise<Result> {
  const command = [...inNamespace, process.execPath, script, name];
  const { exitCode, stdout, stderr } = await $`${command} < ${Response.json(trial)}`.quiet().nothrow();
  if (exitCode !== 0) throw new Error(stderr.toString().trim());
  return JSON.parse(stdout.toString());
}

export async function answerInside<Given>(
  run: (agent: Agent, trial: Given) => Promise<unknown>,
): Promise<void> {
  try {
    if (Object.keys(networkInterfaces()).some((device) => device !== "lo")) {
      throw new Error("A peer runs only where there is no network but loopback. Use `npm run bench`.");
    }
    const name = process.argv[2];
    const agent = [axle, ...peers].find((candidate) => candidate.name === name);
    if (!agent) throw new Error(`There is no agent named ${name}.`);
    console.log(JSON.stringify(await run(agent, await Bun.stdin.json())));
  } catch (error) {
    console.error(messageOf(error));
    process.exitCode = 1;
  }
}

/** Runs a trial, with its scripted model, where there is no network but loopback. */
export function runIsolatedTrial(agent: Agent, trial: Trial): Promise<TrialResult> {
  return runIsolated(import.meta.path, agent.name, trial);
}

if (import.meta.main) await answerInside(runTrial);
