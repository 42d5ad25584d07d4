import { z } from "zod";
import { Config } from "./schema.ts";
import { inertKeys } from "./unknown-keys.ts";
import { ENTRY_LISTS } from "./validate.ts";

type Schema = z.core.JSONSchema.BaseSchema;

const REFERENCE: Schema = { type: "string", pattern: "\\$\\{" };
const HUB_BLOCK: Schema = {
  type: "object",
  properties: { uses: { type: "string" } },
  required: ["uses"],
  description: "A hub block, which Axle skips.",
};

/** What an editor needs to complete and check `config.yaml`. */
export function configJsonSchema(): Schema {
  const schema = asWritten(z.toJSONSchema(Config, { io: "input", target: "draft-7" }), "");
  // Any top-level key may hold an anchor.
  return { title: "Axle's config.yaml", ...schema, additionalProperties: true };
}

/** Adds what the loader takes care of before zod sees the data: blanks, references, hub blocks, inert keys. */
function asWritten(given: Schema, key: string): Schema {
  const { format: _, ...schema } = given;
  if (schema.properties) {
    const inert = inertKeys(key).map((name) => [name, {}]);
    const own = Object.entries(schema.properties).map(([name, field]) => [
      name,
      asWritten(field as Schema, name),
    ]);
    schema.properties = Object.fromEntries([...inert, ...own]);
    schema.additionalProperties ??= false;
  }
  if (schema.items) {
    const entry = asWritten(schema.items as Schema, key);
    const others: Schema[] = key === "rules" ? [HUB_BLOCK, { type: "string" }] : [HUB_BLOCK];
    schema.items = ENTRY_LISTS.includes(key) && entry.properties ? { anyOf: [entry, ...others] } : entry;
  }
  if (schema.type === "array" && "default" in schema) return { ...schema, type: ["array", "null"] as never };
  const isNumber = schema.type === "number" || schema.type === "integer";
  return isNumber ? { description: schema.description, anyOf: [schema, REFERENCE] } : schema;
}
