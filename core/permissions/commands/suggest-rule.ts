import { exactRule } from "../rule.ts";
import type { SimpleCommand } from "../shell/analysis.ts";

/** These run the project's own code whatever their arguments, so a rule need not pin those. */
const PROJECT_TASK =
  /^((npm|pnpm|yarn|bun) (test|run \w[\w:-]*)|cargo (build|check|clippy|test)|go (build|test|vet)|pytest)(?= |$)/;

/** The same words can do something else, or far more harm, the next time. */
const NEVER_ALWAYS =
  /^(sudo|doas|su|eval|source|\.|export|xargs|rm|dd|shred|ssh|remove-item|invoke-expression|git (push|reset|clean|checkout|restore))( |$)/i;

const INTERPRETER = /^((ba|da|z|fi)?sh|pwsh|powershell|cmd|python[\d.]*|node|bun|deno|perl|ruby|php|lua)$/;

/** The narrow rule that "always" would save for one part of a command, if there is a safe one. */
export function suggestRule(tool: string, { text, words }: SimpleCommand): string | undefined {
  const [path = "", first = "-"] = words;
  const program = path.replace(/^.*[\\/]|\.exe$/gi, "");
  if (NEVER_ALWAYS.test([program, ...words.slice(1)].join(" ")) || /[$`]|\{\}|^[<>]/.test(text))
    return undefined;
  // With no script named, it runs whatever is piped to it.
  if (INTERPRETER.test(program) && /^(-(?!m$|-test$)|\/dev\/)/.test(first)) return undefined;

  const task = tool === "execute_command" ? PROJECT_TASK.exec(text)?.[0] : undefined;
  if (task) return `${tool}(${task} *)`;
  // A rule sees no quotes, so it could not tell one word from two.
  return words.some((word) => /\s/.test(word)) ? undefined : exactRule(tool, text);
}
