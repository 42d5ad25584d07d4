import { existsSync } from "node:fs";
import type { ContextItem } from "../../protocol/items.ts";
import { messageOf } from "../errors.ts";
import { redact } from "../redact.ts";
import { isFolder } from "../workspace/workspace.ts";
import { placeOf } from "./place.ts";
import type { ContextProvider, ContextScope } from "./provider.ts";
import { resolveContext, withinTotal } from "./resolve.ts";

const MAX_MENTIONS = 30;
/** Code in backticks is matched only to be passed over. */
const MENTION =
  /```[\s\S]*?```|`[^`\n]*`|(?<=^|[\s(（，。、：])@((?:[\w-]{1,100}:)?"[^"\n]{1,1000}"|[^\s"`，。、：；！？）]{1,2000})/g;

interface Mention {
  written: string;
  provider: ContextProvider;
  input?: string;
}

function unquoted(text: string): string {
  return text.replace(/^"(.*)"$/, "$1");
}

/** Without the punctuation of the sentence around it. A bracket that the word itself opened is its own. */
function unpunctuated(word: string): string {
  const cut = word.replace(/(?<=[^.:/])(?:'s)?[.,;:!?)']*$/, "");
  return word[cut.length] === ")" && cut.split("(").length > cut.split(")").length ? `${cut})` : cut;
}

/** Undefined for what is only text, such as a decorator or a package's scope. */
function interpret(word: string, providers: ContextProvider[], scope: ContextScope): Mention | undefined {
  const written = unpunctuated(word);
  const of = (name?: string, input?: string): Mention | undefined => {
    const provider = providers.find((each) => each.name === name);
    return provider && { written, provider, input };
  };
  if (/^https?:\/\//i.test(written)) return of("url", written);

  const [, name, input] = /^([\w-]+)(?::(.+))?$/.exec(written) ?? [];
  const named = of(name, input && unquoted(input));
  if (named) return named;

  const { path } = placeOf(scope.workspace, unquoted(written));
  return existsSync(path) ? of(isFolder(path) ? "folder" : "file", unquoted(written)) : undefined;
}

/** The items that a message's mentions stand for, and why any of them gave none. */
export async function expandMentions(
  providers: ContextProvider[],
  scope: ContextScope,
  secrets: readonly string[],
): Promise<{ items: ContextItem[]; warnings: string[] }> {
  const mentions = new Map<string, Mention>();
  const warnings: string[] = [];
  const message = scope.fullInput
    .replace(MENTION, (all, word?: string) => {
      const mention = word && interpret(word, providers, scope);
      if (mention) mentions.set(mention.written, mention);
      // A package's name has no extension, so this was meant as a file.
      else if (word && /\/.*\.[a-z]+[\W\dL]*$/i.test(word))
        warnings.push(`${all} is no file here, so it stays text.`);
      return mention ? "" : all;
    })
    .trim();
  if (mentions.size > MAX_MENTIONS) warnings.push(`Only the first ${MAX_MENTIONS} mentions are attached.`);

  const items: ContextItem[] = [];
  for (const { written, provider, input } of [...mentions.values()].slice(0, MAX_MENTIONS)) {
    try {
      const given = input ?? provider.bare?.(message.slice(0, 1000));
      items.push(...(await resolveContext(provider, given, scope, secrets)));
    } catch (error) {
      scope.signal.throwIfAborted();
      warnings.push(redact(`@${written}: ${messageOf(error)}`, secrets));
    }
  }
  return { items: withinTotal(items), warnings };
}
