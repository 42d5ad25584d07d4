import { z } from "zod";
import { describeReport } from "../shell/describe-report.ts";
import { defineTool } from "./tool.ts";

const MAX_WAIT_SECONDS = 600;

export const commandOutput = defineTool({
  name: "command_output",
  description: "Read new output of a background command, or stop it.",
  input: z.object({
    id: z.number(),
    wait: z.number().optional().describe("Seconds to wait for its end"),
    stop: z.boolean().optional(),
  }),
  access: () => ({ kind: "none" }),
  subject: ({ id, stop }) => `${stop ? "stop " : ""}command ${id}`,
  async run({ id, wait = 0, stop }, { commands, signal }) {
    if (stop) await commands.stop(id);
    const output = describeReport(await commands.read(id, signal, Math.min(wait, MAX_WAIT_SECONDS)));
    return stop ? { ...output, failed: false } : output;
  },
});
