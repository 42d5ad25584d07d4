import type { Tool, ToolScope } from "../../core/tools/tool.ts";

/** Runs a tool that takes only the workspace and the signal from its scope, and returns its text. */
export async function runReadingTool<Input>(
  tool: Tool<Input>,
  root: string,
  input: Input,
  signal = new AbortController().signal,
): Promise<string> {
  if (!("run" in tool)) throw new Error(`${tool.name} is an editing tool.`);
  const scope: Pick<ToolScope, "workspace" | "signal"> = { workspace: { root, roots: [root] }, signal };
  return (await tool.run(tool.input.parse(input), scope as ToolScope)).text ?? "";
}
