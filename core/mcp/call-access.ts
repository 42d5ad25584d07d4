import { sha256 } from "../store/sha256.ts";
import type { Access } from "../tools/tool.ts";
import type { Server } from "./server.ts";

const MAX_NAME_LENGTH = 64;

/** The name under which a model is offered a tool natively, in the letters that every vendor allows. */
export function nativeName(server: string, tool: string): string {
  const name = `mcp__${server}__${tool}`;
  const plain = name.replace(/[^\w-]/g, "_");
  if (plain === name && name.length <= MAX_NAME_LENGTH && !/__|_$/.test(server)) return name;
  return `${plain.slice(0, MAX_NAME_LENGTH - 7)}_${sha256(JSON.stringify([server, tool])).slice(0, 6)}`;
}

/** The same whichever way the tool is called, so that one rule holds for both. */
export function callAccess(
  name: string,
  tool: string,
  server?: Server,
): Extract<Access, { kind: "external" }> {
  return {
    kind: "external",
    subject: `${name}/${tool}`,
    readOnly: server?.catalog.tools.find((each) => each.name === tool)?.annotations.readOnlyHint ?? false,
    ruleNames: ["use_mcp_tool", nativeName(name, tool)],
    approved: server?.approves(tool),
  };
}
