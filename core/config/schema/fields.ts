import { z } from "zod";

export const Name = z.string().trim().min(1);
// A number is text when it was quoted, or came from a variable.
export const unquote = (value: unknown) =>
  typeof value === "string" && /^-?\d+(\.\d+)?$/.test(value) ? Number(value) : value;
export const Amount = z.preprocess(unquote, z.number());
export const Count = z.preprocess(unquote, z.int().positive());
export const Strings = z.array(z.string());
export const WebAddress = z.url({ protocol: /^https?$/ });
/** YAML reads an unquoted port or flag as a number or a boolean. */
export const Scalar = z.union([z.string(), z.number(), z.boolean()]).transform(String);

export function choice<const T extends readonly string[]>(values: T) {
  return z.preprocess((value) => (typeof value === "string" ? value.toLowerCase() : value), z.enum(values));
}

/** A list whose entries' schema is built only for a config that has some, which keeps start-up short. */
export function listOf<Entry extends z.ZodType>(entry: () => Entry) {
  return z.array(z.lazy(entry)).default([]);
}

/** Likewise for a block that may be left out. `optional` alone would build the schema to look at it. */
export function optionalBlock<Block extends z.ZodType>(block: () => Block) {
  return z.lazy(block).nonoptional().optional();
}
