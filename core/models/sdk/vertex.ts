import type { ModelConfig } from "../../config/schema.ts";
import { UserError } from "../../errors.ts";
import { below, type Endpoint, makeEndpoint } from "../http/endpoint.ts";
import { setting } from "../http/failures.ts";
import type { Provider, ProviderContext } from "../providers.ts";
import { cloudSetting, regionOf } from "../settle.ts";
import { sdkFetch } from "./transport.ts";

/** Gemini and Claude on Google's Vertex AI. */
export const vertex: Provider = async (config, context) => {
  const { endpoint, authorize } = await openVertex(config, context);
  const at = (path: string) => ({ ...endpoint, url: below(endpoint.url, `publishers/${path}`) });

  if (!config.model.includes("claude")) {
    const google = at("google");
    return (await import("./gemini.ts")).geminiModel(google, "vertex", sdkFetch(google, { authorize }));
  }
  const anthropic = at(`anthropic/models/${config.model}:streamRawPredict`);
  return (await import("./anthropic.ts")).messagesModel(anthropic, {
    fetch: sdkFetch(anthropic, { authorize }),
    transformRequestBody: (body) => ({ ...body, model: undefined, anthropic_version: "vertex-2023-10-16" }),
    supportsStrictTools: false,
  });
};

/** The address is the one below which `publishers/…` lies. */
export async function openVertex(
  config: ModelConfig,
  context: ProviderContext,
): Promise<{ endpoint: Endpoint; authorize?(): Promise<Headers> }> {
  if (config.apiKey) {
    const express = new URL(config.apiBase ?? "https://aiplatform.googleapis.com/v1");
    return { endpoint: await makeEndpoint(express, { "x-goog-api-key": config.apiKey }, config, context) };
  }

  const region = regionOf(config, context, process.env.GOOGLE_CLOUD_LOCATION || "us-central1");
  const endpoint = await makeEndpoint(
    new URL(config.apiBase ?? `https://${hostOf(region)}/v1`),
    {},
    config,
    context,
  );
  const { project: named, authorize } = (await import("./google-credentials.ts")).googleCredentials(endpoint);
  if (endpoint.url.pathname.includes("/projects/")) return { endpoint, authorize };

  const project = cloudSetting(config, "projectId") ?? (process.env.GOOGLE_CLOUD_PROJECT || named);
  if (!project)
    throw new UserError("config", `Vertex AI needs a project. Set ${setting(endpoint, "projectId")}.`);
  const url = below(endpoint.url, `projects/${encodeURIComponent(project)}/locations/${region}`);
  return { endpoint: { ...endpoint, url }, authorize };
}

function hostOf(region: string): string {
  if (region === "global") return "aiplatform.googleapis.com";
  return region === "us" || region === "eu"
    ? `aiplatform.${region}.rep.googleapis.com`
    : `${region}-aiplatform.googleapis.com`;
}
