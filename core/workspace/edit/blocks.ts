import { ToolError } from "../../errors.ts";
import { normalizeEnds } from "../text/lines.ts";
import type { Edit } from "./edit.ts";

const START = /^(?:<{3,}|-{3,}) ?SEARCH>?\s*$/;
const DIVIDER = /^={3,}\s*$/;
const END = /^(?:>{3,}|\+{3,}) ?REPLACE>?\s*$/;

const FORM = "Each block is <<<<<<< SEARCH, the old lines, =======, the new lines, >>>>>>> REPLACE.";

/** Reads SEARCH/REPLACE blocks in either style of marker. Text between blocks, such as a fence, is skipped. */
export function parseBlocks(diff: string): Edit[] {
  const edits: Edit[] = [];
  let body: string[] | undefined;
  const broken = (fault: string) => new ToolError(`Nothing changed: block ${edits.length + 1} ${fault}`);

  for (const line of normalizeEnds(diff).split("\n")) {
    if (START.test(line)) {
      if (body) throw broken(`has no REPLACE marker. ${FORM}`);
      body = [];
    } else if (END.test(line)) {
      if (!body) throw broken(`has no SEARCH marker. ${FORM}`);

      // A row of another length is content, such as the underline of a heading.
      const rows = [...body.entries()].filter(([, text]) => DIVIDER.test(text));
      const [divider, second] = rows.length > 1 ? rows.filter(([, text]) => text.trim().length === 7) : rows;
      if (!divider) throw broken(`has no ======= line. ${FORM}`);
      if (second) throw broken('has more than one ======= line. If the text itself holds one, send "edits".');

      edits.push(toEdit(body.slice(0, divider[0]), body.slice(divider[0] + 1)));
      body = undefined;
    } else {
      body?.push(line);
    }
  }

  if (body) throw broken(`has no REPLACE marker. ${FORM}`);
  if (edits.length === 0) throw new ToolError(`Nothing changed: the diff has no blocks. ${FORM}`);
  return edits;
}

function toEdit(search: string[], replace: string[]): Edit {
  const join = (lines: string[]) => lines.map((line) => `${line}\n`).join("");
  return { search: join(search), replace: join(replace), wholeLines: true };
}
