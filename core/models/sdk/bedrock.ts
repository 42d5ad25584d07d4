import { type AmazonBedrockProvider, createAmazonBedrock } from "@ai-sdk/amazon-bedrock";
import type { JSONObject } from "@ai-sdk/provider";
import type { ModelConfig } from "../../config/schema.ts";
import { cachedParts } from "../abilities.ts";
import { type Endpoint, makeEndpoint } from "../http/endpoint.ts";
import type { Provider, ProviderContext } from "../providers.ts";
import { cloudSetting, regionOf } from "../settle.ts";
import { awsCredentials } from "./aws-credentials.ts";
import { claudeSettings } from "./claude.ts";
import { sdkModel } from "./sdk-model.ts";
import { sdkFailure, sdkFetch } from "./transport.ts";

/** Other models refuse a request that has a cache point. */
const CACHES = /claude-(?!instant|v2|3-(haiku|sonnet|opus|5-sonnet))|amazon\.nova/;

/** Amazon Bedrock's Converse API. */
export const bedrock: Provider = async (config, context) => {
  const { endpoint, service, prepare } = await openBedrock(config, context);
  const additionalModelRequestFields = config.requestOptions?.extraBodyProperties as JSONObject | undefined;

  return sdkModel(endpoint, {
    wire: "bedrock",
    prepare,
    language: service.languageModel(config.model),
    cache: {
      ...cachedParts(config, CACHES.test(config.model)),
      mark: { amazonBedrock: { cachePoint: { type: "default" } } },
    },
    options({ messages }, isOwn) {
      const { budgetTokens, ...shared } = config.model.includes("claude")
        ? claudeSettings(config, messages, isOwn)
        : { budgetTokens: undefined };
      const reasoningConfig = budgetTokens ? { type: "enabled", budgetTokens } : undefined;
      return {
        ...shared,
        providerOptions: { amazonBedrock: { reasoningConfig, additionalModelRequestFields } },
      };
    },
  });
};

interface Bedrock {
  endpoint: Endpoint;
  service: AmazonBedrockProvider;
  /** Finds the credentials ahead of a request, since the package would garble the advice when there are none. */
  prepare?(): Promise<unknown>;
  /** Makes a request that does not stream, with our time limit and errors. */
  call<T>(send: (signal: AbortSignal) => PromiseLike<T>, signal: AbortSignal): Promise<T>;
}

export async function openBedrock(
  config: ModelConfig,
  context: ProviderContext,
  host = "bedrock-runtime",
): Promise<Bedrock> {
  const { AWS_REGION, AWS_DEFAULT_REGION } = process.env;
  const region = regionOf(config, context, AWS_REGION || AWS_DEFAULT_REGION || "us-east-1");
  const url = new URL(config.apiBase ?? `https://${host}.${region}.amazonaws.com`);
  const endpoint = await makeEndpoint(url, {}, config, context);
  const signs = cloudSetting(config, "profile") ?? cloudSetting(config, "accessKeyId");
  const findCredentials = awsCredentials(endpoint, region);

  const service = createAmazonBedrock({
    region,
    baseURL: url.href,
    // Empty, and not absent, keeps the package from taking a key out of the environment.
    apiKey: signs ? "" : (config.apiKey ?? ""),
    credentialProvider: findCredentials,
    fetch: sdkFetch(endpoint, { isSigned: true }),
  });
  const prepare = signs || !config.apiKey ? findCredentials : undefined;

  return {
    endpoint,
    service,
    prepare,
    async call(send, signal) {
      try {
        await prepare?.();
        return await send(AbortSignal.any([signal, AbortSignal.timeout(endpoint.timeoutMs)]));
      } catch (error) {
        signal.throwIfAborted();
        throw sdkFailure(endpoint, error);
      }
    },
  };
}
