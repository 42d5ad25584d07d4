import { UserError } from "../../errors.ts";
import type { Model } from "../../models/model.ts";
import type { Fill, FillRequest } from "./fill-request.ts";

const SYSTEM =
  "You complete code in an editor. Reply with only the text that belongs at <CURSOR>, exactly as it should be " +
  "inserted: no explanation, no code fence, and nothing that already stands before or after the cursor.";

function question({ snippets, name, prefix, suffix }: FillRequest): string {
  const related = snippets.map((snippet) => `Related code in ${snippet.name}:\n${snippet.text}\n\n`).join("");
  return `${related}The file ${name}:\n${prefix}<CURSOR>${suffix}`;
}

/** Asks a chat model to fill in. */
export function chatFill(model: Model): Fill {
  return async function* (request, signal) {
    const messages = [{ role: "user", text: question(request) } as const];
    let said = "";
    let passed = 0;

    for await (const event of model.stream({ system: SYSTEM, messages, tools: [] }, signal)) {
      // By the time of a second attempt, the user has typed on.
      if (event.type === "retry") throw new UserError("model", event.reason);
      if (event.type === "text") said += event.text;

      const { code, ended } = unfenced(said, event.type === "finish");
      if (code.length > passed) yield code.slice(passed);
      passed = Math.max(passed, code.length);
      if (ended) return;
    }
  };
}

/** The code in a reply so far. Models fence it, and introduce it, although they were told not to. */
function unfenced(said: string, isAll: boolean): { code: string; ended: boolean } {
  const opening = /^\s*(?:[A-Z][^\n]* [^\n]*[:.!]\s*\n)?```.*\n/.exec(said);
  if (!opening) {
    const mayOpen = /^\s*(?:[A-Z][^\n]*|(?:[A-Z][^\n]* [^\n]*[:.!]\s*\n)?(?:`{0,2}|```.*))$/.test(said);
    return { code: mayOpen && !isAll ? "" : said, ended: false };
  }

  const body = said.slice(opening[0].length);
  const end = body.search(/(^|\n)```/);
  return end < 0
    ? { code: isAll ? body : body.replace(/\n?`{0,2}$/, ""), ended: false }
    : { code: body.slice(0, end), ended: true };
}
