import type { z } from "zod";
import { describeIssues } from "../describe-issues.ts";
import { messageOf } from "../errors.ts";
import type { ToolCall } from "../models/model.ts";
import type { Access, Tool } from "../tools/tool.ts";

type Arguments = Record<string, unknown>;

export type ParsedCall =
  | { type: "valid"; call: ToolCall; arguments: Arguments; tool: Tool; input: unknown; access: Access }
  | { type: "invalid"; call: ToolCall; arguments: Arguments; problem: string };

const MAX_NESTING = 64;

const CUT_OFF =
  "Your reply was cut off inside this call, so it was not run and nothing changed. " +
  "Send less at a time: write the first part of a file, then add the rest with replace_in_file.";

export function parseCall(call: ToolCall, tools: readonly Tool[], cutOff: boolean): ParsedCall {
  const invalid = (problem: string, given: Arguments = {}): ParsedCall => ({
    type: "invalid",
    call,
    arguments: given,
    problem,
  });
  if (cutOff) return invalid(CUT_OFF);
  if (call.problem) return invalid(call.problem);

  let given: Arguments;
  try {
    given = parseArguments(call.arguments);
  } catch (error) {
    return invalid(
      `The arguments are not a valid JSON object (${messageOf(error)}). Nothing was run. Send it again.`,
    );
  }

  const tool = tools.find(({ name }) => name === call.name);
  if (!tool) {
    return invalid(
      `There is no tool "${call.name}". The tools: ${tools.flatMap(({ name, deferred }) => (deferred === "" ? [] : name)).join(", ")}.`,
      given,
    );
  }

  const first = tool.input.safeParse(given);
  const parsed = first.success ? first : tool.input.safeParse(mend(given, first.error));
  if (!parsed.success)
    return invalid(`Wrong arguments for ${tool.name}. ${describeIssues(parsed.error)}`, given);
  return {
    type: "valid",
    call,
    arguments: given,
    tool,
    input: parsed.data,
    access: tool.access(parsed.data),
  };
}

function parseArguments(json: string): Arguments {
  let value: unknown = json.trim() === "" ? {} : JSON.parse(json);
  // Some servers encode the arguments twice.
  if (typeof value === "string") value = JSON.parse(value);
  if (typeof value !== "object" || Array.isArray(value)) throw new Error("expected {…}");
  if (nestsDeeper(value, MAX_NESTING)) throw new Error(`nested more than ${MAX_NESTING} deep`);
  return (value ?? {}) as Arguments;
}

function nestsDeeper(value: unknown, allowed: number): boolean {
  if (typeof value !== "object" || value === null) return false;
  return allowed === 0 || Object.values(value).some((inner) => nestsDeeper(inner, allowed - 1));
}

/** Models send null for an argument that they omit, and quote numbers, flags and lists. The meaning is plain. */
function mend(given: Arguments, { issues }: z.ZodError): Arguments {
  const mended = { ...given };
  for (const issue of issues) {
    const [key] = issue.path;
    if (typeof key !== "string" || issue.path.length > 1) continue;

    const value = given[key];
    if (value === null) delete mended[key];
    else if (typeof value === "string" && issue.code === "invalid_type") mended[key] = unquoted(value);
  }
  return mended;
}

function unquoted(value: string): unknown {
  try {
    return JSON.parse(/^(true|false)$/i.test(value) ? value.toLowerCase() : value);
  } catch {
    return value;
  }
}
