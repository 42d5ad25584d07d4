import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { Compute, GoogleAuth, JWT } from "google-auth-library";
import { readSettingsFile } from "../../config/read-settings-file.ts";
import { messageOf, UserError } from "../../errors.ts";
import type { Endpoint } from "../http/endpoint.ts";
import { quote, setting } from "../http/failures.ts";
import { asText, type JsonObject, parseObject } from "../json.ts";
import { TransientError } from "../model-errors.ts";
import { cloudSetting } from "../settle.ts";

const scopes = ["https://www.googleapis.com/auth/cloud-platform"];

export interface GoogleCredentials {
  /** The project that the credentials name, if any. */
  project?: string;
  authorize(): Promise<Headers>;
}

/** The library's own search is not used, since it ends at the metadata address, where nothing is sent unasked. */
export function googleCredentials(endpoint: Endpoint): GoogleCredentials {
  const advice = `Run "gcloud auth application-default login", or set ${setting(endpoint, "keyFile")}.`;
  const json = endpoint.config.machineCredentials ? undefined : readCredentials(endpoint, advice);
  const fail = (error: unknown) => `Google's credentials did not work: ${quote(endpoint, messageOf(error))}`;

  // The library would add a proxy of its own from the environment.
  const fetchImplementation = (url: string | URL, { method, headers, body }: RequestInit = {}) =>
    endpoint.fetch(url, { method, headers, body, signal: AbortSignal.timeout(30_000) });
  const options = { transporterOptions: { fetchImplementation: fetchImplementation as typeof fetch } };
  let client: Pick<JWT, "getRequestHeaders">;
  try {
    client = json ? new GoogleAuth({ scopes }).fromJSON(json, options) : new Compute({ scopes });
  } catch (error) {
    throw new UserError("config", `${fail(error)} ${advice}`);
  }
  // A service account signs its own tokens, which saves a round trip.
  if (client instanceof JWT) client.useJWTAccessWithScope = true;

  return {
    project: asText(json?.project_id) || asText(json?.quota_project_id) || undefined,
    authorize: () =>
      client.getRequestHeaders().catch((error) => {
        if (error?.status >= 500) throw new TransientError(fail(error));
        throw new UserError("config", `${fail(error)} ${advice}`);
      }),
  };
}

function readCredentials({ config, configPath }: Endpoint, advice: string): JsonObject {
  const { GOOGLE_APPLICATION_CREDENTIALS, CLOUDSDK_CONFIG, APPDATA } = process.env;
  const settings = process.platform === "win32" && APPDATA ? APPDATA : join(homedir(), ".config");
  const keyFile = cloudSetting(config, "keyFile")?.replace(/^~(?=[/\\])/, homedir());
  const path = keyFile
    ? resolve(dirname(configPath), keyFile)
    : GOOGLE_APPLICATION_CREDENTIALS ||
      join(CLOUDSDK_CONFIG || join(settings, "gcloud"), "application_default_credentials.json");

  const inline = cloudSetting(config, "keyJson");
  const text = inline ?? readSettingsFile(path);
  if (text === undefined) {
    const machine = 'For the account of a Google Cloud machine, set "machineCredentials: true".';
    throw new UserError("config", `No Google credentials were found at ${path}. ${advice} ${machine}`);
  }
  const json = parseObject(text);
  if (!json)
    throw new UserError(
      "config",
      `${inline ? `The keyJson in ${configPath}` : path} is not valid JSON. ${advice}`,
    );
  return json;
}
