import { z } from "zod";
import { autocompleteOptions } from "./completion.ts";
import { Amount, Count, choice, Name, Scalar, Strings, unquote, WebAddress } from "./fields.ts";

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
  headers: z.record(z.string(), Scalar).optional(),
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
  autocompleteOptions: z.lazy(autocompleteOptions).optional(),
});
export type ModelConfig = z.infer<typeof ModelConfig>;
