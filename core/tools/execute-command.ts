import { z } from "zod";
import { DEFAULT_TIMEOUT_SECONDS, type RunOptions } from "../shell/commands.ts";
import { describeReport } from "../shell/describe-report.ts";
import { defineTool } from "./tool.ts";

const DAY_SECONDS = 86_400;

export const executeCommand = defineTool({
  name: "execute_command",
  description:
    "Run a shell command in the workspace folder. Each call is a new shell with no input; cd and variables do not carry over.",
  input: z.object({
    command: z.string().min(1),
    timeout: z.number().min(0).optional().describe(`Seconds, default ${DEFAULT_TIMEOUT_SECONDS}`),
    background: z.boolean().optional().describe("For servers and watchers; see command_output"),
  }),
  access: ({ command }) => ({ kind: "command", command }),
  async run({ command, timeout, background }, { commands, config, sandbox, signal, progress, update }) {
    const options: RunOptions = {
      signal,
      background,
      // Models send 0 for "not set", and milliseconds by habit.
      timeoutSeconds: timeout ? Math.min(timeout, DAY_SECONDS) : undefined,
      secrets: config.secrets,
      progress,
      onStart: (commandId) => update({ commandId }),
    };
    return sandbox
      ? sandbox.run(commands, command, options)
      : describeReport(await commands.run(command, options));
  },
});
