import type { Command } from "./commands/command.ts";
import { commands } from "./commands/commands.ts";

function columns(rows: [string, string][]): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`).join("\n");
}

export function mainHelp(): string {
  return [
    "Axle, an open coding agent.",
    `Usage:\n${columns([
      ["axle", "Work on this folder in the terminal"],
      ["axle COMMAND [options]", "One of the commands below"],
    ])}`,
    `Commands:\n${columns(Object.entries(commands).map(([name, { summary }]) => [name, summary]))}`,
    '"axle COMMAND --help" lists the options of one. "axle --version" prints the version.\n' +
      "Config and history are in AXLE_HOME (default: ~/.axle).",
  ].join("\n\n");
}

export function commandHelp(name: string, summary: string, { words, details, flags }: Command): string {
  const rows = Object.entries(flags).map(([flag, { value, short, help }]): [string, string] => [
    `${short ? `-${short}, ` : "    "}--${flag}${value ? ` ${value}` : ""}`,
    help,
  ]);
  return [
    `${summary}.`,
    ["Usage: axle", name, words, rows.length > 0 && "[options]"].filter(Boolean).join(" "),
    rows.length > 0 && `Options:\n${columns(rows)}`,
    details,
  ]
    .filter(Boolean)
    .join("\n\n");
}
