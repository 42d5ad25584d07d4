import type { ElicitRequest, ElicitResult } from "@modelcontextprotocol/sdk/types.js";

/** Resolves with the user's answer, or with nothing if they gave none. */
export type Ask = (question: string, options: string[]) => Promise<string | undefined>;

type Value = string | number | boolean | string[];
type Titled = { const: string; title: string };

interface Choices {
  enum?: string[];
  enumNames?: string[];
  oneOf?: Titled[];
  anyOf?: Titled[];
}

interface Field extends Choices {
  type: string;
  title?: string;
  description?: string;
  default?: Value;
  items?: Choices;
  minimum?: number;
  maximum?: number;
  minLength?: number;
  maxLength?: number;
}

const [SKIP, DECLINE, DONE] = ["Leave this out", "Decline the request", "Done"];
const MAX_FIELDS = 50;

/** Puts a server's form to the user, one question for each field. */
export async function elicit(
  server: string,
  params: ElicitRequest["params"],
  ask: Ask,
): Promise<ElicitResult> {
  const lead = `The MCP server "${server}" asks: ${params.message.slice(0, 2000)}`;
  const fields = params.mode === "url" ? [] : Object.entries(params.requestedSchema.properties);
  if (fields.length > MAX_FIELDS) return { action: "decline" };

  if (params.mode === "url" || fields.length === 0) {
    const [question, yes] =
      params.mode === "url" ? [`${lead}\n\nIt wants you to open ${params.url}`, DONE] : [lead, "Yes"];
    const answer = await ask(question, [yes, DECLINE]);
    if (answer !== yes) return { action: answer === undefined ? "cancel" : "decline" };
    return params.mode === "url" ? { action: "accept" } : { action: "accept", content: {} };
  }

  const content: [string, Value][] = [];
  for (const [name, field] of fields as [string, Field][]) {
    const isOptional = !params.requestedSchema.required?.includes(name) && field.default === undefined;
    const options = [...optionsOf(field), ...(isOptional ? [SKIP] : []), DECLINE];
    const label = [field.title ?? name, field.description].filter(Boolean).join(": ");

    for (let advice = field.type === "array" ? " Separate several with commas." : ""; ; ) {
      const answer = await ask(`${lead}\n\n${label}${advice}`, options);
      if (answer === undefined) return { action: "cancel" };
      if (answer === DECLINE) return { action: "decline" };
      if (answer === SKIP && isOptional) break;

      const read = readAnswer(field, answer.trim());
      if ("value" in read) {
        content.push([name, read.value]);
        break;
      }
      advice = `\nThe answer must be ${read.wanted}.`;
    }
  }
  return { action: "accept", content: Object.fromEntries(content) };
}

/** Each value that a field allows, with what the user sees of it. */
function choicesOf(field: Field): [string, string | boolean][] {
  if (field.type === "boolean") return Object.entries({ Yes: true, No: false });
  const { oneOf, anyOf, enum: values = [], enumNames } = field.items ?? field;
  const titled = oneOf ?? anyOf;
  return (
    titled?.map((each) => [each.title, each.const]) ??
    values.map((value, at) => [enumNames?.[at] ?? value, value])
  );
}

/** The default comes first. */
function optionsOf(field: Field): string[] {
  const choices = choicesOf(field);
  const labelOf = (value: unknown) => choices.find(([, each]) => each === value)?.[0] ?? String(value);
  const preset = field.default === undefined ? "" : [field.default].flat().map(labelOf).join(", ");
  return [...new Set([preset, ...choices.map(([label]) => label)])].filter(Boolean);
}

function readAnswer(field: Field, answer: string): { value: Value } | { wanted: string } {
  const choices = choicesOf(field);
  const choose = (text: string) =>
    choices.find((pair) =>
      pair.some((side) => String(side).toLowerCase() === text.trim().toLowerCase()),
    )?.[1];
  const among = choices.map(([label]) => label).join(", ");

  if (field.type === "array") {
    const values = choose(answer) === undefined ? answer.split(",").map(choose) : [choose(answer)];
    return values.includes(undefined) ? { wanted: `some of ${among}` } : { value: values.map(String) };
  }
  if (choices.length > 0) {
    const value = choose(answer);
    return value === undefined ? { wanted: `one of ${among}` } : { value };
  }

  const isText = field.type === "string";
  const [least, most] = isText ? [field.minLength, field.maxLength] : [field.minimum, field.maximum];
  const size = isText ? answer.length : Number(answer || Number.NaN);
  const isValid = field.type === "integer" ? Number.isInteger(size) : Number.isFinite(size);
  if (isValid && size >= (least ?? size) && size <= (most ?? size)) return { value: isText ? answer : size };

  const kind = isText ? "text with a length" : field.type === "integer" ? "a whole number" : "a number";
  return {
    wanted: `${kind}${least === undefined ? "" : ` from ${least}`}${most === undefined ? "" : ` up to ${most}`}`,
  };
}
