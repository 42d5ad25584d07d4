import { describeIssues } from "../describe-issues.ts";
import { messageOf, UserError } from "../errors.ts";
import { hasTrust } from "../permissions/trust.ts";
import { changedPackages } from "../permissions/trust-review.ts";
import { redact } from "../redact.ts";
import { childEnvironment } from "../shell/environment.ts";
import { unlessAborted } from "../unless-aborted.ts";
import { gitBranch } from "../workspace/git-branch.ts";
import { entriesOf, type Found } from "./find.ts";
import { placeProgram } from "./place-program.ts";
import { PluginProcess, type RequestOptions } from "./plugin-process.ts";
import type { LoadRequest } from "./process/messages.d.ts";
import { type Answer, answers, type Offer, type RequestName } from "./wire.ts";

export const TIMEOUT_MS = 30_000;
const LOAD_TIMEOUT_MS = 15_000;
const KEPT_OUTPUT_LENGTH = 16_000;

export interface Started {
  process: PluginProcess;
  offer: Offer;
}

/** A plugin or a `config.ts` in one workspace. If its process ends, the next request starts another. */
export class Plugin {
  readonly label: string;
  /** Why processes that had loaded have ended since this was last emptied. */
  readonly faults: string[] = [];
  private output = "";
  private starting?: Promise<Started>;
  private process?: PluginProcess;
  private isClosed = false;
  private hasFailed = false;

  constructor(
    readonly found: Found,
    private readonly home: string,
    private readonly root: string,
  ) {
    this.label = found.kind === "config" ? found.path : `The plugin "${found.name}"`;
  }

  get hasPrinted(): boolean {
    return this.output !== "";
  }

  /** The end of what it has printed, as plain text. */
  printed(secrets: readonly string[]): string {
    // The first line of a cut text could be the rest of a secret.
    const whole = this.output.length < KEPT_OUTPUT_LENGTH ? this.output : this.output.replace(/^.*\n?/, "");
    return redact(Bun.stripANSI(whole).replace(/(?![\n\t])\p{Cc}/gu, ""), secrets);
  }

  /** Lets the next use load it again after a failure. Its cause may lie outside the entry files. */
  forgive(): void {
    if (this.hasFailed) this.starting = undefined;
    this.hasFailed = false;
  }

  /** A load that failed is not tried again unless it is forgiven, or every turn would wait for it. */
  async start(): Promise<Started> {
    this.starting ??= this.load();
    const starting = this.starting;
    const started = await starting;
    if (!started.process.fault) return started;

    if (this.starting === starting) {
      this.faults.push(started.process.fault);
      this.starting = this.load();
    }
    return this.starting;
  }

  /** `params` may depend on which process will get them. */
  async request<Name extends RequestName>(
    name: Name,
    params: object | ((process: PluginProcess) => object),
    options: Partial<RequestOptions> = {},
  ): Promise<Answer<Name>> {
    const { process } = await unlessAborted(this.start(), options.signal);
    try {
      return await ask(process, name, typeof params === "function" ? params(process) : params, options);
    } catch (error) {
      options.signal?.throwIfAborted();
      throw this.failure("failed", error);
    }
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.process?.end("it was changed or removed");
  }

  private async load(): Promise<Started> {
    const { found, home, root } = this;
    try {
      const [program, branch, env] = await Promise.all([
        placeProgram(home),
        gitBranch(root),
        childEnvironment(),
      ]);
      // Asked again, since its files may have changed before a restart.
      if (found.origin === "workspace") await requireTrust(home, root, found.path);
      if (this.isClosed) throw new Error("it was changed or removed");

      const request: LoadRequest = { kind: found.kind, entries: entriesOf(found.path), root, branch };
      const process = new PluginProcess(program, env, (text) => {
        this.output = (this.output + text).slice(-KEPT_OUTPUT_LENGTH);
      });
      this.process = process;
      return { process, offer: await ask(process, "load", request, { timeoutMs: LOAD_TIMEOUT_MS }) };
    } catch (error) {
      this.hasFailed = true;
      void this.process?.end("it did not load");
      throw this.failure("did not load", error);
    }
  }

  private failure(what: string, error: unknown): UserError {
    return new UserError("config", `${this.label} ${what}: ${messageOf(error).replace(/\.$/, "")}.`);
  }
}

async function requireTrust(home: string, root: string, path: string): Promise<void> {
  if (!hasTrust(home, root)) throw new Error("its workspace is not trusted");
  const changed = await changedPackages(home, root, path);
  if (changed) throw new Error(`${changed} has changed since you trusted it. Review it with "axle trust"`);
}

async function ask<Name extends RequestName>(
  process: PluginProcess,
  name: Name,
  params: object,
  options: Partial<RequestOptions>,
): Promise<Answer<Name>> {
  const timeoutMs = options.timeoutMs ?? TIMEOUT_MS;
  const parsed = answers[name].safeParse(await process.request(name, params, { ...options, timeoutMs }));
  if (!parsed.success) throw new Error(`what it gave is wrong. ${describeIssues(parsed.error)}`);
  return parsed.data as Answer<Name>;
}
