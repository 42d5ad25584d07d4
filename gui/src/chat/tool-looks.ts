import {
  Bot,
  FilePen,
  FileText,
  Folder,
  Forward,
  Globe,
  ListChecks,
  ListTree,
  type LucideIcon,
  MessageCircleQuestion,
  PackagePlus,
  Plug,
  Search,
  SquareTerminal,
  Wrench,
} from "lucide-react";

interface Look {
  icon: LucideIcon;
  verb: string;
}

const looks = new Map<string, Look>([
  ["read_file", { icon: FileText, verb: "Read" }],
  ["write_to_file", { icon: FilePen, verb: "Write" }],
  ["replace_in_file", { icon: FilePen, verb: "Edit" }],
  ["execute_command", { icon: SquareTerminal, verb: "Run" }],
  ["command_output", { icon: SquareTerminal, verb: "Check" }],
  ["search_files", { icon: Search, verb: "Search" }],
  ["codebase_search", { icon: Search, verb: "Find" }],
  ["list_files", { icon: Folder, verb: "List" }],
  ["list_code_definition_names", { icon: ListTree, verb: "Outline" }],
  ["ask_followup_question", { icon: MessageCircleQuestion, verb: "Ask" }],
  ["subagent", { icon: Bot, verb: "Subagent" }],
  ["new_task", { icon: Forward, verb: "Hand over" }],
  ["update_todos", { icon: ListChecks, verb: "Plan" }],
  ["load_tools", { icon: PackagePlus, verb: "Load" }],
  ["web_fetch", { icon: Globe, verb: "Fetch" }],
  ["browser_action", { icon: Globe, verb: "Browse" }],
  ["use_mcp_tool", { icon: Plug, verb: "Use" }],
  ["find_mcp_tools", { icon: Plug, verb: "Look up tools" }],
  ["access_mcp_resource", { icon: Plug, verb: "Read" }],
]);

/** A tool that is not listed shows under its own name. */
export function lookOf(tool: string): Look {
  return looks.get(tool.startsWith("mcp__") ? "use_mcp_tool" : tool) ?? { icon: Wrench, verb: tool };
}
