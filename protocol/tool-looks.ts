export interface ToolLook {
  /** What stands before a call's subject, as in "Read src/cart.ts". */
  verb: string;
  /** For a client to choose an icon by. */
  kind:
    | "read"
    | "list"
    | "edit"
    | "execute"
    | "search"
    | "fetch"
    | "ask"
    | "plan"
    | "agent"
    | "mcp"
    | "other";
}

const MCP: ToolLook = { verb: "Use", kind: "mcp" };

const LOOKS = new Map<string, ToolLook>([
  ["read_file", { verb: "Read", kind: "read" }],
  ["write_to_file", { verb: "Write", kind: "edit" }],
  ["replace_in_file", { verb: "Edit", kind: "edit" }],
  ["execute_command", { verb: "Run", kind: "execute" }],
  ["command_output", { verb: "Check", kind: "execute" }],
  ["search_files", { verb: "Search", kind: "search" }],
  ["codebase_search", { verb: "Find", kind: "search" }],
  ["list_files", { verb: "List", kind: "list" }],
  ["list_code_definition_names", { verb: "Outline", kind: "list" }],
  ["ask_followup_question", { verb: "Ask", kind: "ask" }],
  ["subagent", { verb: "Delegate", kind: "agent" }],
  ["new_task", { verb: "Hand over", kind: "agent" }],
  ["update_todos", { verb: "Plan", kind: "plan" }],
  ["load_tools", { verb: "Load", kind: "other" }],
  ["web_fetch", { verb: "Fetch", kind: "fetch" }],
  ["browser_action", { verb: "Browse", kind: "fetch" }],
  ["use_mcp_tool", MCP],
  ["find_mcp_tools", { verb: "Look up tools", kind: "mcp" }],
  ["access_mcp_resource", { verb: "Read", kind: "mcp" }],
]);

/** How every client shows a tool. One that is not listed needs no entry: `count_lines` shows as "Count lines". */
export function lookOf(tool: string): ToolLook {
  const known = tool.startsWith("mcp__") ? MCP : LOOKS.get(tool);
  return (
    known ?? { verb: tool.replaceAll("_", " ").replace(/^./, (first) => first.toUpperCase()), kind: "other" }
  );
}
