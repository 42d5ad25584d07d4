import { join } from "node:path";
import { messageOf } from "../errors.ts";
import type { ConfigChange } from "./edit-yaml.ts";
import { type LoadedConfig, loadConfig } from "./load-config.ts";
import {
  type ConfigSource,
  dotenvPaths,
  exists,
  fileStamp,
  userConfigPaths,
  workspaceConfigPaths,
} from "./sources.ts";
import { watchFiles } from "./watch-files.ts";

/** The config of one workspace for as long as a core lives. It follows the files, and outlasts a broken save. */
export class LiveConfig {
  private stamp?: string;
  private latest?: Promise<LoadedConfig>;
  private written?: { stamp?: string; loaded: LoadedConfig };
  private lastGood?: LoadedConfig;
  private readonly refusals = new Set<string>();
  private readonly stopWatching = watchFiles(
    () => watchedFiles(this.source()),
    () => this.check().catch(() => {}),
  );

  constructor(
    readonly source: () => ConfigSource,
    private readonly changed: () => void,
  ) {}

  async get(): Promise<LoadedConfig> {
    await this.check();
    this.latest ??= this.load();
    return this.latest;
  }

  /** What the files say, for callers that come often: no local server is looked for. A broken save throws. */
  async configured(): Promise<LoadedConfig> {
    await this.check();
    const { stamp, written } = this;
    if (written && written.stamp === stamp && !written.loaded.modelFaults?.size) return written.loaded;
    this.written = { stamp, loaded: await loadConfig({ ...this.source(), discover: false }) };
    return this.written.loaded;
  }

  /** Saves a change to the user's `config.yaml`, and tells the clients. */
  async edit(change: ConfigChange): Promise<void> {
    await this.check();
    await (await import("./edit-config.ts")).editConfig(this.source(), change);
    await this.check();
  }

  /** Forgets what was loaded, for a change that no file shows. */
  refresh(): void {
    this.latest = undefined;
  }

  /** Tells of a change in the files since the last look. */
  async check(): Promise<void> {
    const stamp = await stampOf(this.source());
    if (stamp === this.stamp) return;
    const isFirst = this.stamp === undefined;
    this.stamp = stamp;
    this.refusals.clear();
    this.refresh();
    if (!isFirst) this.changed();
  }

  close(): void {
    this.stopWatching();
  }

  private async load(): Promise<LoadedConfig> {
    const { stamp } = this;
    try {
      const loaded = { ...(await loadConfig(this.source())), refusals: this.refusals };
      if (stamp === this.stamp) this.lastGood = loaded;
      // A server may start, or a keychain open, before the next call.
      if (loaded.config.models.length === 0 || loaded.modelFaults?.size) this.refresh();
      return loaded;
    } catch (thrown) {
      this.refresh();
      if (!this.lastGood) throw thrown;
      const error = messageOf(thrown);
      const warning = `${error}\nThe last working config stays in use.`;
      return { ...this.lastGood, error, warnings: [warning, ...this.lastGood.warnings] };
    }
  }
}

function filesOf(source: ConfigSource): string[] {
  return [
    ...userConfigPaths(source),
    ...workspaceConfigPaths(source),
    ...Object.values(dotenvPaths(source)).flat(),
  ];
}

/** With the workspace's config that may yet be made. */
function watchedFiles(source: ConfigSource): string[] {
  return [...filesOf(source), join(source.workspaceRoot, ".axle", "config.yaml")];
}

async function stampOf(source: ConfigSource): Promise<string> {
  const { home, workspaceRoot } = source;
  const needsTrust = workspaceConfigPaths(source).length > 0 || dotenvPaths(source).workspace.some(exists);
  const trusted =
    needsTrust &&
    (await import("../permissions/trust.ts")
      .then(
        ({ hasTrust, trustPath }) =>
          hasTrust(home, workspaceRoot) && fileStamp(trustPath(home, workspaceRoot)),
      )
      .catch(() => false));
  return [...filesOf(source).map(fileStamp), trusted].join(" ");
}
