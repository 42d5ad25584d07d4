import { z } from "zod";
import { autocompleteOptions } from "./completion.ts";
import {
  Amount,
  Count,
  choice,
  Name,
  optionalBlock,
  Scalar,
  Strings,
  unquote,
  WebAddress,
} from "./fields.ts";

const completionOptions = () =>
  z.object({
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
    reasoning: z.boolean().optional(),
    reasoningEffort: choice(["none", "minimal", "low", "medium", "high", "xhigh", "max"]).optional(),
    reasoningBudgetTokens: Count.optional(),
    promptCaching: z.boolean().optional(),
    /** Seconds for which Ollama keeps the model loaded. */
    keepAlive: Amount.optional(),
  });

export const requestOptions = () =>
  z.object({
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
export type RequestOptions = z.infer<ReturnType<typeof requestOptions>>;

const Text = Scalar.optional();

/** Where a cloud's model is. Continue has these beside `model` in config.json, and under `env` in config.yaml. */
const cloudKeys = {
  apiType: Text,
  apiVersion: Text,
  deployment: Text,
  region: Text,
  projectId: Text,
  profile: Text,
  accessKeyId: Text,
  secretAccessKey: Text,
  sessionToken: Text,
  keyFile: Text,
  keyJson: Text,
};
export type CloudKey = keyof typeof cloudKeys;

/** US dollars for a million tokens. */
function pricing() {
  const Price = z.preprocess(unquote, z.number().nonnegative());
  return z.object({ input: Price, output: Price, cacheRead: Price.optional(), cacheWrite: Price.optional() });
}

function cacheBehavior() {
  return z.object({ cacheSystemMessage: z.boolean().optional(), cacheConversation: z.boolean().optional() });
}

function chatOptions() {
  const Message = z.string().nullish();
  return z.object({
    baseSystemMessage: Message,
    baseAgentSystemMessage: Message,
    basePlanSystemMessage: Message,
  });
}

function embedOptions() {
  return z.object({
    maxChunkSize: Count.optional(),
    maxBatchSize: Count.optional(),
    embeddingPrefixes: z.object({ chunk: z.string().optional(), query: z.string().optional() }).optional(),
  });
}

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
  toolFormat: choice(["native", "text"]).optional(),
  defaultCompletionOptions: optionalBlock(completionOptions),
  requestOptions: optionalBlock(requestOptions),
  ...cloudKeys,
  env: z.record(z.string(), Scalar).optional(),
  /** Lets Bedrock and Vertex ask the cloud machine that Axle runs on for its credentials. */
  machineCredentials: z.boolean().optional(),
  useResponsesApi: z.boolean().optional(),
  /** The names of the models that take over, in order, when this one is rate-limited or down. */
  fallbacks: Strings.optional(),
  pricing: optionalBlock(pricing),
  cacheBehavior: optionalBlock(cacheBehavior),
  chatOptions: optionalBlock(chatOptions),
  embedOptions: optionalBlock(embedOptions),
  autocompleteOptions: optionalBlock(autocompleteOptions),
});
export type ModelConfig = z.infer<typeof ModelConfig>;
