import type { LoadedConfig } from "../config/load-config.ts";
import { fileStamp } from "../config/sources.ts";
import type { Core } from "../core.ts";
import { messageOf, UserError } from "../errors.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { type Entry, entryOf } from "./entry.ts";
import { readEntries, serverFiles } from "./read-entries.ts";
import { identityOf, Server, type Surroundings } from "./server.ts";
import { Switches } from "./switches.ts";

const ANNOUNCE_DELAY_MS = 30;

export interface Configured {
  servers: Server[];
  warnings: string[];
  /** The workspace's files that wait for the user's trust. */
  untrusted: string[];
}

/** The MCP servers of one core: each workspace's, kept in step with its files, and those that clients gave a task. */
export class Servers {
  readonly switches: Switches;
  private readonly workspaces = new Map<
    string,
    { loaded: LoadedConfig; stamp: string; read: Promise<Configured> }
  >();
  private readonly attached = new Map<string, Server[]>();
  private readonly open = new Set<Server>();
  private announcing?: Timer;
  private isClosed = false;

  constructor(private readonly core: Core) {
    this.switches = new Switches(core.options.home);
  }

  /** Never waits for a server. With `taskId`, the task's own servers come first. */
  async of(workspace: Workspace, taskId = ""): Promise<Configured> {
    const found = await this.read(workspace);
    try {
      this.switches.refresh();
    } catch (error) {
      // Without the switches, a server that the user turned off would start.
      return { ...found, servers: [], warnings: [`${messageOf(error)} Until then no MCP server is used.`] };
    }
    for (const server of found.servers) if (!server.isOn) void server.stop();

    const own = this.attached.get(taskId) ?? [];
    const others = found.servers.filter(({ name }) => !own.some((server) => server.name === name));
    return { ...found, servers: [...own, ...others] };
  }

  async named(workspace: Workspace, name: string): Promise<Server> {
    return serverNamed((await this.of(workspace)).servers, name);
  }

  attach(workspace: Workspace, taskId: string, written: unknown[], gone: AbortSignal): void {
    const entries = written.map((each) => entryOf(each, "mcp/attach"));
    const faulty = entries.find(({ fault }) => fault);
    if (faulty) throw new UserError("usage", `The server "${faulty.config.name}" of ${faulty.fault}`);
    gone.throwIfAborted();

    const servers = this.replace(this.attached.get(taskId) ?? [], entries, workspace);
    this.attached.set(taskId, servers);
    for (const server of servers) server.warmUp();
    gone.addEventListener("abort", () => {
      if (this.attached.get(taskId) !== servers) return;
      this.attached.delete(taskId);
      this.replace(servers, [], workspace);
    });
  }

  announce(): void {
    this.announcing ??= setTimeout(() => {
      this.announcing = undefined;
      this.core.broadcast("mcp/changed", {});
    }, ANNOUNCE_DELAY_MS).unref();
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.all([...this.open].map((server) => server.close()));
  }

  private async read(workspace: Workspace): Promise<Configured> {
    const live = this.core.liveConfig(workspace);
    const loaded = await live.get();
    const files = serverFiles(live.source());
    const stamp = JSON.stringify(files.map(({ path, trusted }) => [path, trusted, fileStamp(path)]));
    const key = JSON.stringify(workspace.roots);
    const last = this.workspaces.get(key);
    if (last?.loaded === loaded && last.stamp === stamp) return last.read;

    const read = Promise.all([last?.read, readEntries(loaded, files, live.source())]).then(
      ([before, { entries, warnings }]) => ({
        servers: this.replace(before?.servers ?? [], entries, workspace),
        warnings,
        untrusted: files.filter(({ trusted }) => !trusted).map(({ path }) => path),
      }),
    );
    this.workspaces.set(key, { loaded, stamp, read });
    return read;
  }

  /** A server whose entry is as it was keeps running. */
  private replace(old: Server[], entries: Entry[], workspace: Workspace): Server[] {
    const left = new Map(old.map((server) => [identityOf(server.entry), server]));
    const servers = (this.isClosed ? [] : entries).map((entry) => {
      const server = left.get(identityOf(entry)) ?? new Server(entry, this.surroundings(workspace));
      left.delete(identityOf(entry));
      server.entry = entry;
      this.open.add(server);
      return server;
    });
    for (const server of left.values()) void server.close().then(() => this.open.delete(server));
    if (left.size > 0 || servers.length !== old.length) this.announce();
    return servers;
  }

  private surroundings(workspace: Workspace): Surroundings {
    const live = this.core.liveConfig(workspace);
    return {
      home: this.core.options.home,
      workspace,
      switches: this.switches,
      config: () => live.get(),
      secretPlaces: live.source,
      changed: () => this.announce(),
    };
  }
}

export function serverNamed(servers: readonly Server[], name: string): Server {
  const server = servers.find((each) => each.name === name);
  if (server) return server;
  const known =
    servers.length > 0 ? `There are: ${servers.map((each) => each.name).join(", ")}.` : "None is configured.";
  throw new UserError("notFound", `There is no MCP server "${name}". ${known}`);
}
