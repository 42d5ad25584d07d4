import { z } from "zod";
import type { ToolOffer } from "../../protocol/methods/plugins.ts";
import { type Tool, text } from "../tools/tool.ts";

const MAX_SUBJECT_LENGTH = 300;

/** A tool whose code is in a plugin or in a client. */
export function outsideTool(
  { name, description, inputSchema, readOnly = false }: ToolOffer,
  call: (input: Record<string, unknown>, signal: AbortSignal) => Promise<string>,
): Tool {
  const { $schema: _, ...parameters } = inputSchema;
  return {
    name,
    description,
    parameters: { type: "object", properties: {}, ...parameters },
    input: checkerOf(inputSchema),
    access: () => ({ kind: "external", subject: "", readOnly }),
    subject(input) {
      const json = JSON.stringify(input);
      return json.length > MAX_SUBJECT_LENGTH ? `${json.slice(0, MAX_SUBJECT_LENGTH).toWellFormed()}…` : json;
    },
    run: async (input, { signal }) => text(await call(input as Record<string, unknown>, signal)),
  };
}

function checkerOf(schema: ToolOffer["inputSchema"]): z.ZodType {
  try {
    return z.fromJSONSchema({ type: "object", ...schema });
  } catch {
    // zod does not know every keyword. The tool then checks its own input.
    return z.looseObject({});
  }
}
