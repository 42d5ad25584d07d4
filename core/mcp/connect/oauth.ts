import {
  auth,
  extractWWWAuthenticateParams,
  type OAuthClientProvider,
} from "@modelcontextprotocol/sdk/client/auth.js";
import type { OAuthClientInformationMixed, OAuthTokens } from "@modelcontextprotocol/sdk/shared/auth.js";
import type { McpServerConfig } from "../../config/schema/mcp.ts";
import { messageOf } from "../../errors.ts";
import type { Fetch } from "../../net/fetch.ts";
import { readSecrets, removeSecret, type SecretPlaces, saveSecret } from "../../secrets/store.ts";
import { sha256 } from "../../store/sha256.ts";
import { type Callback, listenForCode } from "./oauth-callback.ts";

const REQUEST_LIMIT_MS = 30_000;

interface Grant {
  version: 1;
  client?: OAuthClientInformationMixed;
  tokens?: OAuthTokens;
}

/**
 * One server's tokens. The SDK speaks OAuth; the retry is ours, because its transports refresh once for each
 * request in flight, which spends a rotating token twice, and send a server's own headers to the sign-in service.
 */
export class OAuth {
  /** Set while only the user can get further. */
  isNeeded = false;
  /** Every token seen, for masking. */
  readonly secrets = new Set<string>();
  private grant: Grant = { version: 1 };
  private challenge: { resourceMetadataUrl?: URL; scope?: string } = {};
  private renewing?: Promise<boolean>;
  private callback?: Callback;
  private readonly name: string;

  constructor(
    private readonly config: McpServerConfig,
    private readonly places: () => SecretPlaces,
    private readonly log: (text: string) => void,
  ) {
    this.name = `MCP_OAUTH_${sha256(JSON.stringify([config.url, config.oauth?.clientId])).slice(0, 16)}`;
  }

  get isSignedIn(): boolean {
    return this.grant.tokens !== undefined;
  }

  async load(): Promise<void> {
    const saved = (await readSecrets(this.places(), [this.name])).values[this.name];
    try {
      const grant: Grant = JSON.parse(saved ?? "");
      this.take(grant.version === 1 ? grant : { version: 1 });
    } catch {
      this.take({ version: 1 });
    }
  }

  authorize(fetch: Fetch): Fetch {
    return async (url, init) => {
      const send = (token = this.grant.tokens?.access_token) => {
        const headers = new Headers(init?.headers);
        if (token) headers.set("authorization", `Bearer ${token}`);
        return fetch(url, { ...init, headers });
      };
      const used = this.grant.tokens?.access_token;
      let response = await send(used);
      if (response.status === 401) {
        this.note(response);
        this.renewing ??= this.renew(fetch, used).finally(() => {
          this.renewing = undefined;
        });
        if (await this.renewing) {
          await response.body?.cancel();
          response = await send();
        }
      }

      const lacksScope =
        response.status === 403 && extractWWWAuthenticateParams(response).error === "insufficient_scope";
      if (response.status === 401 || lacksScope) {
        this.note(response);
        this.isNeeded = true;
      }
      return response;
    };
  }

  /** Gives the page for the user. The tokens that there are stay in use until `done` resolves. */
  async signIn(fetch: Fetch): Promise<{ url: string; done: Promise<void> }> {
    this.close();
    const callback = listenForCode(this.config.oauth?.callbackPort);
    this.callback = callback;
    try {
      // A registration names its callback's port, so each sign-in has its own.
      const draft: Grant = { version: 1 };
      let page: URL | undefined;
      const provider = this.provider(draft, callback.url, (url) => {
        page = url;
      });
      provider.state = () => callback.state;
      await this.run(provider, fetch);
      if (!page || !/^https?:$/.test(page.protocol)) throw new Error("It named no web page to sign in on.");

      const done = callback.receive(async (code) => {
        await this.run(provider, fetch, code);
        await this.save(draft);
      });
      return { url: page.href, done };
    } catch (error) {
      callback.close();
      throw error;
    }
  }

  async signOut(): Promise<void> {
    await removeSecret(this.places(), this.name);
    this.take({ version: 1 });
  }

  close(): void {
    this.callback?.close();
  }

  private note(response: Response): void {
    const { resourceMetadataUrl, scope } = extractWWWAuthenticateParams(response);
    this.challenge = {
      resourceMetadataUrl: resourceMetadataUrl ?? this.challenge.resourceMetadataUrl,
      scope,
    };
  }

  /** Whether there is now a better token than `used`. */
  private async renew(fetch: Fetch, used: string | undefined): Promise<boolean> {
    // Another core may have refreshed it.
    await this.load();
    if (this.grant.tokens && this.grant.tokens.access_token !== used) return true;

    const isMachine = this.config.oauth?.grant === "client_credentials";
    if (!isMachine && !this.grant.tokens?.refresh_token) return false;
    const draft = { ...this.grant };
    const provider = isMachine
      ? await this.machineProvider(draft)
      : this.provider(draft, "http://127.0.0.1/callback");
    // A client is registered only when the user signs in.
    provider.invalidateCredentials = undefined;
    try {
      if ((await this.run(provider, fetch)) !== "AUTHORIZED") return false;
    } catch (error) {
      if (isMachine) throw new Error(`Its OAuth client was refused. ${messageOf(error)}`);
      this.log(`The token was not refreshed. ${messageOf(error)}`);
      return false;
    }
    await this.save(draft);
    return true;
  }

  private run(provider: OAuthClientProvider, fetch: Fetch, authorizationCode?: string) {
    const { resourceMetadataUrl, scope } = this.challenge;
    // A demand for more must not cost what was already granted.
    const granted = scope ? this.grant.tokens?.scope : undefined;
    const scopes = [this.config.oauth?.scope, granted, scope].flatMap((each) => each?.split(" ") ?? []);
    return auth(provider, {
      serverUrl: this.config.url ?? "",
      authorizationCode,
      resourceMetadataUrl,
      scope: [...new Set(scopes)].join(" ") || undefined,
      fetchFn: (url, init) => fetch(url, { ...init, signal: AbortSignal.timeout(REQUEST_LIMIT_MS) }),
    });
  }

  private provider(
    draft: Grant,
    redirectUrl?: string,
    show: (url: URL) => void = () => {},
  ): OAuthClientProvider {
    const { clientId, clientSecret } = this.config.oauth ?? {};
    let verifier = "";
    return {
      redirectUrl,
      clientMetadata: {
        client_name: "Axle",
        redirect_uris: redirectUrl ? [redirectUrl] : [],
        grant_types: ["authorization_code", "refresh_token"],
        response_types: ["code"],
      },
      clientInformation: () =>
        clientId ? { ...draft.client, client_id: clientId, client_secret: clientSecret } : draft.client,
      saveClientInformation(client) {
        draft.client = client;
      },
      tokens: () => draft.tokens,
      saveTokens({ id_token: _, ...tokens }) {
        draft.tokens = tokens;
      },
      redirectToAuthorization: show,
      saveCodeVerifier(value) {
        verifier = value;
      },
      codeVerifier: () => verifier,
    };
  }

  private async machineProvider(draft: Grant): Promise<OAuthClientProvider> {
    const {
      clientId = "",
      privateKey,
      algorithm: alg = "RS256",
      scope = this.challenge.scope,
    } = this.config.oauth ?? {};
    const { createPrivateKeyJwtAuth } = await import("@modelcontextprotocol/sdk/client/auth-extensions.js");
    return {
      ...this.provider(draft),
      prepareTokenRequest: () =>
        new URLSearchParams({ grant_type: "client_credentials", ...(scope && { scope }) }),
      addClientAuthentication: privateKey
        ? createPrivateKeyJwtAuth({ issuer: clientId, subject: clientId, privateKey, alg })
        : undefined,
    };
  }

  private take(grant: Grant): void {
    this.grant = grant;
    for (const secret of [
      grant.tokens?.access_token,
      grant.tokens?.refresh_token,
      grant.client?.client_secret,
    ]) {
      if (secret) this.secrets.add(secret);
    }
  }

  private async save(grant: Grant): Promise<void> {
    this.take(grant);
    await saveSecret(this.places(), this.name, JSON.stringify(grant));
  }
}
