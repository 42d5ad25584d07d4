import { fileURLToPath } from "node:url";
import { Denied, type FurtherPermission } from "../agent/further-permission.ts";
import { messageOf } from "../errors.ts";
import type { Access } from "../tools/tool.ts";
import { hostOf, isWebAddress } from "../web/address.ts";
import { isFolder } from "../workspace/workspace.ts";
import type { Relay } from "./relay.ts";

const MAX_NOTES = 20;

export function browsing(url: URL): Access & { subject: string } {
  return { kind: "external", subject: isWebAddress(url) ? hostOf(url) : "file", readOnly: false };
}

/** Decides what the browser may load. The user is asked about pages, and never about their parts. */
export class Gate {
  private readonly granted = new Set<string>();
  private readonly notes = new Set<string>();
  /** Only a running call can ask. */
  mayAsk = false;
  /** How many questions wait for the user. */
  asking = 0;

  constructor(
    private readonly relay: Relay,
    /** That of the latest call. */
    public permission: FurtherPermission,
  ) {}

  /** Notes the consent that the call itself was given. */
  grant(url: URL): void {
    this.granted.add(browsing(url).subject);
  }

  /** Throws unless the address may be loaded. With `why`, the user can be asked. */
  async check(url: URL, why?: string): Promise<void> {
    const access = browsing(url);
    await this.pass(access, access.subject, url, why);
    if (isWebAddress(url)) return this.relay.admit(url);

    if (url.protocol !== "file:" || url.host)
      throw new Denied("Only http, https and local files can be opened.");
    const path = fileURLToPath(url);
    // The browser's listing would name hidden files.
    if (isFolder(path)) throw new Denied(`${path} is a folder. Use list_files.`);
    await this.pass({ kind: "read", path }, url.href, url, why && "The browser would show a file.");
  }

  async admits(address: string, isPage: boolean): Promise<boolean> {
    try {
      await this.check(
        new URL(address),
        isPage && this.mayAsk ? "The page leads to another host." : undefined,
      );
      return true;
    } catch (error) {
      if (this.notes.size < MAX_NOTES) this.notes.add(messageOf(error).slice(0, 400));
      return false;
    }
  }

  /** What was refused since the last time. */
  takeNotes(): string[] {
    const notes = [...this.notes];
    this.notes.clear();
    return notes;
  }

  private async pass(access: Access, key: string, url: URL, why?: string): Promise<void> {
    const verdict = await this.permission.judge(access);
    if (verdict.type === "deny") throw new Denied(`${key}: ${verdict.reason}`);
    if (verdict.type === "allow" || this.granted.has(key)) return;
    if (!why)
      throw new Denied(
        isWebAddress(url)
          ? `${key} is not allowed yet. If needed, reload with it in hosts.`
          : `${key}: ${verdict.reason}`,
      );

    this.asking++;
    await this.permission.require(access, url.href, why).finally(() => this.asking--);
    this.granted.add(key);
  }
}
