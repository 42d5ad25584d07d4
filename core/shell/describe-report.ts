import type { ToolOutput } from "../tools/tool.ts";
import type { CommandReport } from "./commands.ts";

/** A report as the model reads it: the output, then one line on how the command stands. */
export function describeReport(report: CommandReport): ToolOutput {
  const { id, exitCode, stopReason } = report;
  const output = report.output.trimEnd();
  return {
    text: output ? `${output}\n[${standing(report)}]` : `[No output. ${standing(report)}]`,
    commandId: id,
    exitCode: stopReason ? undefined : exitCode,
    failed: stopReason !== undefined || (exitCode ?? 0) !== 0,
  };
}

function standing({ id, exitCode, stopReason }: CommandReport): string {
  if (stopReason === "timeout") return "Ended at its time limit. Give a longer timeout, or use background.";
  if (stopReason === "editor") return "Ended, because it opened an editor and nobody can type into it.";
  if (stopReason === "stopped") return "Stopped.";
  if (exitCode === undefined) return `Still running, with id ${id}. Read or stop it with command_output.`;
  return `Exit code ${exitCode}.`;
}
