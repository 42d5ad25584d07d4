import { z } from "zod";

/** The keys and indexes that lead to a value in the config. */
export type KeyPath = readonly PropertyKey[];

const Name = z.string().trim().min(1);
// A number is text when it was quoted, or came from a variable.
const unquote = (value: unknown) =>
  typeof value === "string" && /^-?\d+(\.\d+)?$/.test(value) ? Number(value) : value;
const Amount = z.preprocess(unquote, z.number());
const Count = z.preprocess(unquote, z.int().positive());
const Strings = z.array(z.string());
const WebAddress = z.url({ protocol: /^https?$/ });

function choice<const T extends readonly string[]>(values: T) {
  return z.preprocess((value) => (typeof value === "string" ? value.toLowerCase() : value), z.enum(values));
}

export const CompletionOptions = z.object({
  contextLength: Count.optional(),
  maxTokens: Count.optional(),
  temperature: Amount.optional(),
  topP: Amount.optional(),
  topK: Amount.optional(),
  minP: Amount.optional(),
  presencePenalty: Amount.optional(),
  frequencyPenalty: Amount.optional(),
  stop: Strings.optional(),
  stream: z.boolean().optional(),
});

export const RequestOptions = z.object({
  /** Seconds of silence after which a request is given up. */
  timeout: z.preprocess(unquote, z.number().positive()).optional(),
  verifySsl: z.boolean().optional(),
  caBundlePath: z.union([z.string(), Strings]).optional(),
  proxy: WebAddress.optional(),
  noProxy: Strings.optional(),
  headers: z.record(z.string(), z.union([z.string(), z.number(), z.boolean()]).transform(String)).optional(),
  extraBodyProperties: z.record(z.string(), z.unknown()).optional(),
  clientCertificate: z.object({ cert: Name, key: Name, passphrase: z.string().optional() }).optional(),
});
export type RequestOptions = z.infer<typeof RequestOptions>;

export const ModelConfig = z.object({
  name: Name,
  provider: Name.toLowerCase(),
  model: Name,
  apiKey: z.string().trim().optional(),
  apiBase: WebAddress.optional(),
  contextLength: Count.optional(),
  roles: z
    .array(choice(["chat", "autocomplete", "embed", "rerank", "edit", "apply", "summarize", "subagent"]))
    .default(["chat", "edit", "apply", "summarize"]),
  capabilities: z.array(Name.toLowerCase()).optional(),
  defaultCompletionOptions: CompletionOptions.optional(),
  requestOptions: RequestOptions.optional(),
});
export type ModelConfig = z.infer<typeof ModelConfig>;

export const PermissionsConfig = z.object({
  level: choice(["ask", "auto"]).default("ask"),
  allow: Strings.default([]),
  ask: Strings.default([]),
  deny: Strings.default([]),
});
export type PermissionsConfig = z.infer<typeof PermissionsConfig>;

export const Config = z.object({
  models: z.array(ModelConfig).default([]),
  permissions: PermissionsConfig.prefault({}),
});
export type Config = z.infer<typeof Config>;

export function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
