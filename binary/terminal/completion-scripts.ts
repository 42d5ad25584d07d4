import type { Flag, Flags } from "../commands/command.ts";
import { DEFAULT_COMMAND } from "../commands/commands.ts";

export interface Described {
  name: string;
  summary: string;
  /** The fixed words that may follow it. */
  verbs: string[];
  flags: Flags;
}

const takesPath = ({ value = "" }: Flag): boolean => /FILE|PATH|FOLDER/.test(value);
const wordsOf = ({ verbs, flags }: Described): string[] => [
  ...verbs,
  ...Object.keys(flags).map((flag) => `--${flag}`),
];
const valued = ({ flags }: Described): [string, Flag][] =>
  Object.entries(flags).filter(([, { value }]) => value);

/** What may follow `axle` itself, as a command whose name is empty. */
function withTop(commands: Described[]): Described[] {
  const flags = {
    ...commands.find(({ name }) => name === DEFAULT_COMMAND)?.flags,
    version: { help: "Print the version." },
  };
  return [{ name: "", summary: "", verbs: commands.map(({ name }) => name), flags }, ...commands];
}

function bash(commands: Described[]): string {
  const cases = withTop(commands).flatMap((command) => [
    ...valued(command).map(
      ([flag, { choices = [] }]) => `    ${command.name}:--${flag}) words="${choices.join(" ")}" ;;`,
    ),
    `    ${command.name}:*) words="${wordsOf(command).join(" ")}" ;;`,
  ]);
  return `_axle() {
  local command="\${COMP_WORDS[1]}" words=""
  if [[ $COMP_CWORD == 1 || $command == -* ]]; then command=""; fi
  case "$command:\${COMP_WORDS[COMP_CWORD-1]}" in
${cases.join("\n")}
  esac
  COMPREPLY=($(compgen -W "$words" -- "\${COMP_WORDS[COMP_CWORD]}"))
}
complete -o default -F _axle axle`;
}

function zsh(commands: Described[]): string {
  const quote = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;
  const escaped = (text: string): string => text.replace(/[[\]:\\]/g, "\\$&");
  const specOf = ([name, flag]: [string, Flag]): string => {
    const action = flag.choices ? `(${flag.choices.join(" ")})` : takesPath(flag) ? "_files" : " ";
    return quote(`--${name}[${escaped(flag.help)}]${flag.value ? `:${escaped(flag.value)}:${action}` : ""}`);
  };
  const cases = withTop(commands).map(({ name, verbs, flags }) => {
    const first =
      name === ""
        ? ["'1:command:{_describe command commands}'"]
        : verbs.length > 0
          ? [`'1:word:(${verbs.join(" ")})'`]
          : [];
    return `    '${name}') _arguments ${[...Object.entries(flags).map(specOf), ...first, "'*:file:_files'"].join(" ")} ;;`;
  });
  return `_axle() {
  local command=""
  local -a commands=(${commands.map(({ name, summary }) => quote(`${name}:${summary}`)).join(" ")})
  if (( CURRENT > 2 )) && [[ $words[2] != -* ]]; then command=$words[2]; shift words; (( CURRENT-- )); fi
  case $command in
${cases.join("\n")}
  esac
}
compdef _axle axle`;
}

function fish(commands: Described[]): string {
  const quote = (text: string): string => `'${text.replace(/['\\]/g, "\\$&")}'`;
  const names = commands.map(
    ({ name, summary }) => `complete -c axle -n __fish_use_subcommand -f -a ${name} -d ${quote(summary)}`,
  );
  const rest = withTop(commands).flatMap(({ name, verbs, flags }) => {
    const when = name
      ? `__fish_seen_subcommand_from ${name}`
      : `not __fish_seen_subcommand_from ${verbs.join(" ")}`;
    const start = `complete -c axle -n '${when}'`;
    const options = Object.entries(flags).map(([long, flag]) => {
      const value = flag.choices
        ? ` -x -a '${flag.choices.join(" ")}'`
        : takesPath(flag)
          ? " -r"
          : flag.value
            ? " -x"
            : "";
      return `${start} -l ${long}${flag.short ? ` -s ${flag.short}` : ""}${value} -d ${quote(flag.help)}`;
    });
    return name && verbs.length > 0 ? [`${start} -f -a '${verbs.join(" ")}'`, ...options] : options;
  });
  return [...names, ...rest].join("\n");
}

function powershell(commands: Described[]): string {
  const list = (words: readonly string[]): string => `@(${words.map((word) => `'${word}'`).join(", ")})`;
  const entries = withTop(commands).flatMap((command) => [
    `    '${command.name}:' = ${list(wordsOf(command))}`,
    ...valued(command).map(
      ([flag, { choices = [] }]) => `    '${command.name}:--${flag}' = ${list(choices)}`,
    ),
  ]);
  return `Register-ArgumentCompleter -Native -CommandName axle -ScriptBlock {
  param($word, $ast, $cursor)
  $table = @{
${entries.join("\n")}
  }
  $before = @($ast.CommandElements | Where-Object { $_.Extent.EndOffset -lt $cursor } | ForEach-Object { $_.Extent.Text })
  $command = if ($before.Count -gt 1 -and $before[1] -notlike '-*') { $before[1] } else { '' }
  $key = $command + ':' + $before[-1]
  if (-not $table.ContainsKey($key)) { $key = $command + ':' }
  $table[$key] | Where-Object { $_ -and $_.StartsWith($word) } | ForEach-Object {
    [System.Management.Automation.CompletionResult]::new($_, $_, 'ParameterValue', $_)
  }
}`;
}

export const completionScripts = { bash, zsh, fish, powershell };
