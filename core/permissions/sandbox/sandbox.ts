import { existsSync } from "node:fs";
import { mkdtemp, realpath, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { messageOf, ToolError } from "../../errors.ts";
import type { Commands, RunOptions } from "../../shell/commands.ts";
import { describeReport } from "../../shell/describe-report.ts";
import type { ToolOutput } from "../../tools/tool.ts";
import { findRepository } from "../../workspace/git-branch.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import { bubblewrapArguments, lostMountPoint } from "./bubblewrap.ts";
import { withoutSecrets } from "./environment.ts";
import { findSandbox, type SandboxProgram } from "./find-sandbox.ts";
import { placeGitWrapper } from "./git-wrapper.ts";
import { layoutOf, type Settings } from "./layout.ts";
import { holdPlaces } from "./placeholders.ts";
import { seatbeltArguments } from "./seatbelt.ts";
import { standInsOf } from "./stand-ins.ts";

/** Long enough for the processes of a finished command to be seen gone, so that its placeholders go first. */
const TIDY_MS = 200;
const LOOKS_BLOCKED = /read-only file system|permission denied|not permitted|unreachable|could not resolve/i;
const GIT_MET_HIDDEN = /: (can only add regular files|unsupported file type)/;
const GIT_ADVICE =
  "[That file is hidden here, so git wrongly takes it for changed. Add your own files by name.]";
const HOW_TO_LEAVE =
  'To ask the user to run it outside, send it again with "# unsandboxed" as its first line.';

/** Runs a command inside the sandbox. */
export interface Confinement {
  run(commands: Commands, line: string, options: RunOptions): Promise<ToolOutput>;
}

interface TurnSettings extends Settings {
  secrets: readonly string[];
}

/** A sandbox for one task, or why there can be none. */
export async function openSandbox(workspace: Workspace): Promise<Sandbox | string> {
  const program = await findSandbox(workspace);
  if (program.type === "none") return program.reason;
  try {
    return new Sandbox(program, await realpath(await mkdtemp(join(tmpdir(), "axle-sandbox-"))));
  } catch (error) {
    return `Its temporary folder could not be made: ${messageOf(error)}`;
  }
}

/** Owns the temporary folder that the commands of a task share. */
export class Sandbox {
  private readonly releases = new Set<() => void>();
  private gitWrapper?: Promise<string | undefined>;

  constructor(
    private readonly program: Exclude<SandboxProgram, { type: "none" }>,
    private readonly temporary: string,
  ) {}

  confine(settings: TurnSettings): Confinement {
    return { run: (commands, line, options) => this.run(settings, commands, line, options) };
  }

  /** Call it once the task's commands have ended. */
  async close(): Promise<void> {
    for (const release of this.releases) this.release(release);
    for (const folder of [this.temporary, await this.gitWrapper]) {
      if (folder) await rm(folder, { recursive: true, force: true }).catch(() => {});
    }
  }

  private async run(
    settings: TurnSettings,
    commands: Commands,
    line: string,
    options: RunOptions,
    retries = 2,
  ): Promise<ToolOutput> {
    const layout = await layoutOf(settings, this.temporary, options.signal).catch((error: unknown) => {
      throw error instanceof ToolError
        ? new ToolError(`${error.message} Nothing ran. ${HOW_TO_LEAVE}`)
        : error;
    });

    const isLinux = this.program.type === "bubblewrap";
    const { roots } = settings.paths.workspace;
    const standIns = isLinux ? await standInsOf(layout, roots, options.signal) : undefined;
    const gitWrapper = isLinux ? await this.gitWrapperFor(roots) : undefined;
    const release = isLinux ? holdPlaces(layout, join(settings.paths.home, "sandbox")) : () => {};
    this.releases.add(release);
    let tidied: Promise<void> | undefined;

    try {
      const args = standIns ? bubblewrapArguments(layout, standIns, gitWrapper) : seatbeltArguments(layout);
      const report = await commands.run(line, {
        ...options,
        // Keys are dropped before the sandbox starts, or they could be read from its own first process.
        wrap: (argv) => [
          ...withoutSecrets(process.env, settings.secrets, isLinux ? "/tmp" : this.temporary),
          this.program.path,
          ...args,
          ...argv,
        ],
        onStart: (id) => {
          // The first process of the sandbox holds the output open until all others in it have ended.
          tidied = commands.silent(id).then(() => this.release(release));
          options.onStart?.(id);
        },
      });
      if (report.exitCode !== undefined) await Promise.race([tidied, Bun.sleep(TIDY_MS)]);
      if (report.exitCode === 1 && retries > 0 && lostMountPoint(args, report.output))
        return await this.run(settings, commands, line, options, retries - 1);

      const output = describeReport(report);
      const lines = [output.text];
      if (GIT_MET_HIDDEN.test(report.output)) lines.push(GIT_ADVICE);
      if (report.exitCode !== 0 || LOOKS_BLOCKED.test(report.output)) lines.push(explanation(layout.network));
      return { ...output, text: lines.join("\n") };
    } finally {
      if (!tidied) this.release(release);
    }
  }

  private async gitWrapperFor(roots: readonly string[]): Promise<string | undefined> {
    if (!(await Promise.all(roots.map(findRepository))).some(Boolean)) return undefined;
    const known = await this.gitWrapper;
    // The system clears out old temporary files.
    if (!known || !existsSync(join(known, "git"))) this.gitWrapper = placeGitWrapper().catch(() => undefined);
    return this.gitWrapper;
  }

  private release(release: () => void): void {
    if (this.releases.delete(release)) release();
  }
}

function explanation(network: boolean): string {
  const offline = network ? "" : ", and has no network, not even to other commands";
  return (
    "[It ran in a sandbox that writes only in the workspace and $TMPDIR, hides secrets, locks git and Axle " +
    `settings${offline}. Only if that is in its way: t${HOW_TO_LEAVE.slice(1)}]`
  );
}
