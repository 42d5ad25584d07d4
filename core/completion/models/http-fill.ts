import type { ModelConfig } from "../../config/schema.ts";
import { UserError } from "../../errors.ts";
import { endpointFor } from "../../models/addresses.ts";
import type { Endpoint } from "../../models/http/endpoint.ts";
import { notAModelFailure, statusFailure, streamFailure } from "../../models/http/failures.ts";
import { postEvents } from "../../models/http/post-events.ts";
import { overlay, parseObject, wellFormed } from "../../models/json.ts";
import type { ProviderContext } from "../../models/providers.ts";
import type { Fill } from "./fill-request.ts";
import type { Route } from "./routes.ts";

/** The server is there, but does not fill in this way, or not with this model. Another way may work. */
export class Unsupported extends UserError {}

export async function httpFill(route: Route, config: ModelConfig, context: ProviderContext): Promise<Fill> {
  const apiBase = route.besideV1 ? config.apiBase?.replace(/\/(v1|beta)\/*$/, "") : config.apiBase;
  const endpoint = await endpointFor({ ...config, apiBase }, context, route.path);
  const extra = config.requestOptions?.extraBodyProperties ?? {};

  function textOf(data: string): string {
    if (data.trim() === "" || data.trim() === "[DONE]") return "";
    const chunk = parseObject(data);
    if (!chunk) throw notAModelFailure(endpoint, data);
    if (chunk.error) throw streamFailure(endpoint, data);
    return route.text(chunk);
  }

  return async function* (request, signal) {
    const body = Buffer.from(JSON.stringify(overlay(route.body(request, config), extra), wellFormed));
    for await (const received of postEvents(endpoint, body, signal, { framing: route.framing, refusal })) {
      if (received.type === "waiting") continue;
      const pieces = received.type === "document" ? [received.text] : received.events.map(({ data }) => data);
      for (const text of pieces.map(textOf)) if (text) yield text;
    }
  };
}

function refusal(endpoint: Endpoint, response: Response, body: string): UserError {
  const failure = statusFailure(endpoint, response, body);
  const isUnsupported = [404, 405, 501].includes(response.status) || /not support|chat model/i.test(body);
  return isUnsupported ? new Unsupported("model", failure.message) : failure;
}
