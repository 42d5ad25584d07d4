import { UserError } from "../errors.ts";
import type { PromptCommand, PromptScope } from "../prompts/command.ts";
import type { ServerPrompt } from "./catalog.ts";

/** A value with an optional `name=` before it, in quotes if it has spaces. */
const WORD = /(?:([\w-]+)=)?(?:"([^"]*)"|(\S+))/g;

/** Each server's prompts, as `/server:prompt`. */
export async function promptCommands({ core, workspace }: PromptScope): Promise<PromptCommand[]> {
  const servers = (await (await core.mcp()).of(workspace)).servers.filter(({ isOn }) => isOn);
  for (const server of servers) server.warmUp();

  return servers.flatMap((server) =>
    server.catalog.prompts.map((prompt): PromptCommand => {
      const name = [server.name, prompt.name]
        .map((part) => part.replace(/[^\p{L}\p{N}_.-]+/gu, "-"))
        .join(":");
      const hint = prompt.arguments.map((each) => (each.required ? each.name : `[${each.name}]`)).join(" ");
      return {
        name,
        description: prompt.description.slice(0, 200) || `A prompt of ${server.name}`,
        hint: hint || undefined,
        async expand(input, { signal }) {
          const given = argumentsOf(prompt, input);
          const missing = prompt.arguments.find((each) => each.required && !given.has(each.name));
          if (missing) throw new UserError("usage", `/${name} needs ${missing.name}. Use: /${name} ${hint}`);
          const { text } = await server.getPrompt(prompt.name, Object.fromEntries(given), { signal });
          return { prompt: prompt.arguments.length === 0 && input ? `${text}\n\n${input}` : text };
        },
      };
    }),
  );
}

/** Values without a name fill the open arguments in order, and the last of those takes the rest. */
function argumentsOf(prompt: ServerPrompt, input: string): Map<string, string> {
  const names = prompt.arguments.map(({ name }) => name);
  const given = new Map<string, string>();
  const loose: RegExpExecArray[] = [];
  for (const match of input.matchAll(WORD)) {
    const [, name, quoted, plain] = match;
    if (name && names.includes(name)) given.set(name, quoted ?? plain ?? "");
    else loose.push(match);
  }

  const open = names.filter((name) => !given.has(name));
  const isAllLoose = given.size === 0;
  for (const [at, name] of open.entries()) {
    const [first, ...more] = at === open.length - 1 ? loose.slice(at) : loose.slice(at, at + 1);
    if (!first) break;
    if (more.length === 0) given.set(name, first[1] ? first[0] : (first[2] ?? first[0]));
    else
      given.set(
        name,
        isAllLoose ? input.slice(first.index).trim() : [first, ...more].map(([word]) => word).join(" "),
      );
  }
  return given;
}
