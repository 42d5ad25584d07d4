import {
  Bot,
  FilePen,
  FileText,
  Folder,
  Globe,
  ListChecks,
  type LucideIcon,
  MessageCircleQuestion,
  Plug,
  Search,
  SquareTerminal,
  Wrench,
} from "lucide-react";
import { lookOf as sharedLook, type ToolLook } from "../../../protocol/tool-looks.ts";

const ICONS: Record<ToolLook["kind"], LucideIcon> = {
  read: FileText,
  list: Folder,
  edit: FilePen,
  execute: SquareTerminal,
  search: Search,
  fetch: Globe,
  ask: MessageCircleQuestion,
  plan: ListChecks,
  agent: Bot,
  mcp: Plug,
  other: Wrench,
};

export function lookOf(tool: string): { icon: LucideIcon; verb: string } {
  const { kind, verb } = sharedLook(tool);
  return { icon: ICONS[kind], verb };
}
