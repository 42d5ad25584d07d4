import { existsSync } from "node:fs";
import { join } from "node:path";
import type { NotificationName, NotificationParams } from "../protocol/methods.ts";
import type { Port } from "../protocol/port.ts";
import { OpenTasks } from "./agent/open-tasks.ts";
import { hostEditor } from "./api/host-editor.ts";
import { hostSecrets } from "./api/host-secrets.ts";
import { Session } from "./api/session.ts";
import type { Recorder } from "./checkpoints/recorder.ts";
import { LiveConfig } from "./config/live-config.ts";
import type { LoadedConfig } from "./config/load-config.ts";
import { openExtensions } from "./extensions.ts";
import type { Indexes } from "./index/indexes.ts";
import type { Servers } from "./mcp/servers.ts";
import { openDatabase } from "./store/database.ts";
import { Presence } from "./store/presence.ts";
import { TaskStore } from "./store/task-store.ts";
import type { Workspace } from "./workspace/workspace.ts";

export interface CoreOptions {
  home: string;
  /** Used in place of the home's `config.yaml`. */
  configFile?: string;
  /** Continue's folder, whose config serves while Axle has none. */
  continueHome?: string;
  /** Whether to look for keys and local servers when no model is configured, or for which providers'. */
  discover?: boolean | string[];
  /** The workspace of a client that names none. */
  workspaceRoots: string[];
  /** Connects to the private socket of another core. */
  dial(address: string): Promise<Port>;
  /** Called once, before the core owns its first task. From then on other cores may need to reach it. */
  onPresent?(presence: Presence): void;
  /** A client came or went, or a turn began or ended. */
  onActivity?(): void;
}

/** Everything that Axle does, behind the protocol. It knows its clients only as ports. */
export class Core {
  readonly sessions = new Set<Session>();
  private stored?: { tasks: OpenTasks; presence: Presence };
  private readonly configs = new Map<string, LiveConfig>();
  private readonly closers: (() => Promise<void> | void)[] = [];
  private openIndexes?: Promise<Indexes>;
  private recording?: Promise<Recorder>;
  private mcpServers?: Promise<Servers>;
  private closing?: Promise<void>;

  constructor(readonly options: CoreOptions) {}

  get tasks(): OpenTasks {
    return this.storage().tasks;
  }

  get presence(): Presence {
    return this.storage().presence;
  }

  get isBusy(): boolean {
    return this.stored?.tasks.anyRunning ?? false;
  }

  /** Whether any core of this home has taken one. */
  get hasCheckpoints(): boolean {
    return existsSync(this.checkpointsFile);
  }

  private get checkpointsFile(): string {
    return join(this.options.home, "checkpoints.db");
  }

  recorder(): Promise<Recorder> {
    this.recording ??= import("./checkpoints/recorder.ts").then(
      ({ Recorder }) => new Recorder(this.checkpointsFile, this.presence),
    );
    this.recording.catch(() => {
      this.recording = undefined;
    });
    return this.recording;
  }

  /** Serves one client until it goes. With `token`, the client must present it in `initialize`. */
  async serve(port: Port, token?: string): Promise<void> {
    const session = new Session(this, port, token);
    this.sessions.add(session);
    this.options.onActivity?.();
    await session.ended;
    this.sessions.delete(session);
    this.options.onActivity?.();
  }

  config(workspace: Workspace): Promise<LoadedConfig> {
    return this.liveConfig(workspace).get();
  }

  liveConfig({ root }: Workspace): LiveConfig {
    const known = this.configs.get(root);
    if (known) return known;

    const { home, configFile: file, continueHome, discover } = this.options;
    const live = new LiveConfig(
      () => ({
        home,
        file,
        continueHome,
        discover,
        workspaceRoot: root,
        secretHost: hostSecrets(this.sessions),
        modelHost: () => [...this.sessions].findLast(({ client }) => client?.host.includes("host/startChat")),
      }),
      () => this.broadcast("config/changed", {}),
    );
    this.configs.set(root, live);
    this.onClose(() => live.close());
    return live;
  }

  indexes(): Promise<Indexes> {
    this.openIndexes ??= import("./index/indexes.ts").then(({ Indexes }) => {
      const indexes = new Indexes(
        this.options.home,
        (workspace) => this.liveConfig(workspace).configured(),
        (status) => this.broadcast("index/progress", status),
      );
      this.onClose(() => indexes.close());
      return indexes;
    });
    return this.openIndexes;
  }

  get hasMcp(): boolean {
    return this.mcpServers !== undefined;
  }

  mcp(): Promise<Servers> {
    this.mcpServers ??= import("./mcp/servers.ts").then(({ Servers }) => {
      const servers = new Servers(this);
      this.onClose(() => servers.close());
      return servers;
    });
    return this.mcpServers;
  }

  broadcast<Name extends NotificationName>(name: Name, params: NotificationParams<Name>): void {
    for (const session of this.sessions) session.notify(name, params);
  }

  /** Tells the clients of every core of this home. */
  listChanged(taskId: string, deleted = false): void {
    this.broadcast("task/listChanged", { taskId, deleted });
    this.presence.announce({ taskId, deleted });
  }

  /** Runs when the core closes, after its turns have ended. The last one added runs first. */
  onClose(closer: () => Promise<void> | void): void {
    this.closers.unshift(closer);
  }

  /** Cancels every turn, ends every command and lets go of every task. */
  close(): Promise<void> {
    this.closing ??= (async () => {
      await this.stored?.tasks.close();
      for (const closer of this.closers) await closer();
    })();
    return this.closing;
  }

  private storage(): { tasks: OpenTasks; presence: Presence } {
    if (this.stored) return this.stored;

    const { home, onPresent, onActivity } = this.options;
    const db = openDatabase(home);
    const presence = new Presence(home);
    const tasks: OpenTasks = new OpenTasks(
      {
        home,
        store: new TaskStore(db),
        config: (workspace) => this.config(workspace),
        editor: (workspace) => hostEditor(this.sessions, workspace),
        indexes: () => this.indexes(),
        recorder: () => this.recorder(),
        extensions: (turn) => openExtensions(turn, this),
        changed: ({ id }) => {
          tasks.release(id);
          this.listChanged(id);
          onActivity?.();
        },
      },
      presence,
    );
    this.onClose(() => presence.close());
    this.stored = { tasks, presence };
    onPresent?.(presence);
    return this.stored;
  }
}
