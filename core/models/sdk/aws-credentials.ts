import { messageOf, UserError } from "../../errors.ts";
import type { Fetch } from "../../net/fetch.ts";
import type { Endpoint } from "../http/endpoint.ts";
import { quote, setting } from "../http/failures.ts";
import { cloudSetting } from "../settle.ts";

const RENEW_BEFORE_MS = 300_000;

interface Credentials {
  accessKeyId: string;
  secretAccessKey: string;
  sessionToken?: string;
  expiration?: Date;
}

interface AwsRequest {
  protocol: string;
  hostname: string;
  port?: number;
  path: string;
  query?: Record<string, string>;
  method: string;
  headers: Record<string, string>;
  body?: string;
}

/** Finds AWS credentials at first use, and again when they are about to run out. */
export function awsCredentials(endpoint: Endpoint, region: string): () => Promise<Credentials> {
  let known: Credentials | undefined;
  return async () => {
    if (known && (!known.expiration || known.expiration.getTime() - Date.now() > RENEW_BEFORE_MS))
      return known;
    try {
      known = await find(endpoint, region);
    } catch (error) {
      throw new UserError(
        "config",
        `No AWS credentials were found: ${quote(endpoint, messageOf(error))} Run "aws configure" or "aws sso login", ` +
          `or set ${setting(endpoint, "apiKey or profile")}. For the role of an AWS machine, set "machineCredentials: true".`,
      );
    }
    // AWS quotes a request's token when it refuses the signature.
    endpoint.secrets = [
      ...endpoint.secrets,
      known.secretAccessKey,
      ...(known.sessionToken ? [known.sessionToken] : []),
    ];
    return known;
  };
}

async function find({ config, fetch }: Endpoint, region: string): Promise<Credentials> {
  const { env } = process;
  const named = cloudSetting(config, "profile");
  const written = keyPair(
    cloudSetting(config, "accessKeyId"),
    cloudSetting(config, "secretAccessKey"),
    cloudSetting(config, "sessionToken"),
  );
  const keys =
    written ??
    (named ? undefined : keyPair(env.AWS_ACCESS_KEY_ID, env.AWS_SECRET_ACCESS_KEY, env.AWS_SESSION_TOKEN));
  if (keys) return keys;

  const profile = named ?? (env.AWS_PROFILE || undefined);
  // The files are read anew, because the user may have just logged in.
  const options = { profile, ignoreCache: true, clientConfig: { region, requestHandler: handlerOf(fetch) } };
  // The whole chain ends at the metadata address, where nothing is sent unasked.
  if (config.machineCredentials)
    return (await import("@aws-sdk/credential-provider-node")).defaultProvider(options)();

  const { fromIni } = await import("@aws-sdk/credential-provider-ini");
  if (profile) return fromIni(options)();
  // Continue's guide has users make a profile of this name.
  return fromIni({ ...options, profile: "bedrock" })().catch((error) => {
    if (error?.tryNextLink === false) throw error;
    return fromIni(options)();
  });
}

function keyPair(
  accessKeyId?: string,
  secretAccessKey?: string,
  sessionToken?: string,
): Credentials | undefined {
  return accessKeyId && secretAccessKey
    ? { accessKeyId, secretAccessKey, sessionToken: sessionToken || undefined }
    : undefined;
}

/** Sends single sign-on and role requests through the model's proxy and certificates. */
function handlerOf(fetch: Fetch) {
  return {
    async handle({ protocol, hostname, port, path, query, method, headers, body }: AwsRequest) {
      const url = new URL(`${protocol}//${hostname}${port ? `:${port}` : ""}${path}`);
      url.search = new URLSearchParams(query).toString();
      const response = await fetch(url, { method, headers, body, signal: AbortSignal.timeout(30_000) });
      const bytes = new Uint8Array(await response.arrayBuffer());
      return {
        response: { statusCode: response.status, headers: Object.fromEntries(response.headers), body: bytes },
      };
    },
  };
}
