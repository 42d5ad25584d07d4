import { mkdtemp } from "node:fs/promises";
import { join } from "node:path";
import { $ } from "bun";
import type { Agent } from "./agents/agent.ts";
import { answerInside, runIsolated } from "./isolation.ts";
import { startTimedModel } from "./timed-model.ts";
import { furnishHome } from "./trial.ts";

export interface TerminalTrial {
  name: string;
  program: string[];
  workspace: string;
  scratch: string;
}

/** What opens each agent's terminal UI on the scripted model. */
export const TERMINAL_FLAGS: Record<string, string[]> = {
  axle: [],
  opencode: ["--model", "bench/scripted"],
  cline: ["--tui", "--provider", "openai-compatible", "--model", "scripted"],
};

const MARK = "zq";
const TIME_LIMIT_MS = 60_000;

/** Milliseconds from starting an agent in tmux until it shows typed text, where there is no network but loopback. */
export function timeToInput(trial: TerminalTrial): Promise<number> {
  return runIsolated(import.meta.path, trial.name, trial);
}

async function runInside(
  agent: Agent,
  { name, program, workspace, scratch }: TerminalTrial,
): Promise<number> {
  await using model = startTimedModel(() => "Done.");
  const home = await mkdtemp(join(scratch, "home-"));
  const launch = agent.launch({ program, home, modelUrl: model.url, prompt: "" });
  const env = await furnishHome(home, launch);
  if (launch.prepare) await $`${launch.prepare}`.cwd(workspace).env(env).quiet();

  const server = ["-u", "-S", join(home, "tmux"), "-f", "/dev/null"];
  const tmux = (...words: string[]) => $`tmux ${server} ${words}`.cwd(workspace).env(env).text();
  await tmux("new", "-d", "-x", "100", "-y", "30", "cat");

  const start = async (): Promise<number> => {
    // With echo off, only the agent can put the keys on the screen.
    const waiting = 'stty -echo; echo ready; read -r line; exec "$@"';
    await tmux("new-window", "sh", "-c", waiting, "sh", ...program, ...(TERMINAL_FLAGS[name] ?? []));
    while (!(await tmux("capture-pane", "-p")).includes("ready")) await Bun.sleep(5);

    const startedAt = performance.now();
    await tmux("send-keys", "Enter");
    for (;;) {
      const screen = await tmux("capture-pane", "-p", ";", "send-keys", "-l", MARK);
      const elapsed = performance.now() - startedAt;
      if (screen.includes(MARK)) return elapsed;
      if (elapsed > TIME_LIMIT_MS) throw new Error(`${name} showed no typed text:\n${screen}`);
      // Looking costs CPU too, so a long wait is sampled less often: at 2% of its length.
      await Bun.sleep(Math.max(5, elapsed / 50));
    }
  };
  // The first start in a home unpacks and migrates. People meet the second.
  await start();
  await tmux("kill-window");
  await Bun.sleep(1000);
  return start();
}

if (import.meta.main) await answerInside(runInside);
