import type { Command } from "./commands/command.ts";
import { commands } from "./commands/commands.ts";

const WIDTH = { least: 50, usual: 80, most: 110 };

const width = (): number =>
  Math.max(WIDTH.least, Math.min(process.stdout.columns || WIDTH.usual, WIDTH.most));

const wrapped = (text: string, columns = width()): string => Bun.wrapAnsi(text, Math.max(20, columns));

function table(title: string, rows: [string, string][]): string {
  const margin = Math.max(...rows.map(([left]) => left.length)) + 4;
  const lines = rows.map(
    ([left, right]) =>
      `  ${left}`.padEnd(margin) +
      wrapped(right, width() - margin).replaceAll("\n", `\n${" ".repeat(margin)}`),
  );
  return [`${title}:`, ...lines].join("\n");
}

export function mainHelp(): string {
  return [
    "Axle, an open coding agent.",
    table("Usage", [
      ["axle", "Work on this folder in the terminal"],
      ["axle COMMAND [options]", "One of the commands below"],
    ]),
    table(
      "Commands",
      Object.entries(commands).map(([name, { summary }]) => [name, summary]),
    ),
    wrapped(
      '"axle COMMAND --help" lists the options of one. "axle --version" prints the version. ' +
        "Config and history are in AXLE_HOME (default: ~/.axle).",
    ),
  ].join("\n\n");
}

export function commandHelp(name: string, summary: string, command: Command): string {
  const { words, actions, details, verbatim, flags } = command;
  const rows = Object.entries(flags).map(([flag, { value, short, help }]): [string, string] => [
    `${short ? `-${short}, ` : "    "}--${flag}${value ? ` ${value}` : ""}`,
    help,
  ]);
  return [
    `${summary}.`,
    ["Usage: axle", name, words, rows.length > 0 && "[options]"].filter(Boolean).join(" "),
    actions && table("Actions", Object.entries(actions)),
    rows.length > 0 && table("Options", rows),
    details && wrapped(details),
    verbatim,
  ]
    .filter(Boolean)
    .join("\n\n");
}
