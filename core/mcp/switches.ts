import { join } from "node:path";
import { z } from "zod";
import { fileStamp } from "../config/sources.ts";
import { readRecord, writeRecord } from "../store/records.ts";
import type { Entry } from "./entry.ts";

const Switch = z.object({
  source: z.string(),
  server: z.string(),
  tool: z.string().optional(),
  enabled: z.boolean().optional(),
  autoApprove: z.boolean().optional(),
});
type Switch = z.infer<typeof Switch>;

const keyOf = ({ source, server, tool }: Switch): string => JSON.stringify([source, server, tool]);

/**
 * What the user turned on, off or approved. It is kept in Axle's home, as other programs' files are never written.
 * A choice belongs to the file that names the server, so a workspace cannot inherit one by taking a name.
 */
export class Switches {
  private readonly path: string;
  private stamp = "";
  private all = new Map<string, Switch>();

  constructor(home: string) {
    this.path = join(home, "mcp-switches.json");
  }

  /** Takes in what other cores chose. */
  refresh(): void {
    const stamp = fileStamp(this.path);
    if (stamp === this.stamp) return;
    const saved = readRecord(this.path, z.object({ switches: z.array(Switch) }))?.switches ?? [];
    this.all = new Map(saved.map((each) => [keyOf(each), each]));
    this.stamp = stamp;
  }

  isOn(entry: Entry, tool?: string): boolean {
    return this.find(entry, tool)?.enabled ?? (tool !== undefined || !entry.config.disabled);
  }

  approves(entry: Entry, tool: string): boolean {
    return this.find(entry, tool)?.autoApprove ?? entry.config.autoApprove?.includes(tool) ?? false;
  }

  set(entry: Entry, { tool, enabled, autoApprove }: Omit<Switch, "source" | "server">): void {
    this.refresh();
    const old = this.find(entry, tool);
    const chosen = {
      source: entry.source,
      server: entry.config.name,
      tool,
      enabled: enabled ?? old?.enabled,
      autoApprove: autoApprove ?? old?.autoApprove,
    };
    this.save([...new Map(this.all).set(keyOf(chosen), chosen).values()]);
  }

  forget({ source, config }: Entry): void {
    this.refresh();
    this.save([...this.all.values()].filter((each) => each.source !== source || each.server !== config.name));
  }

  private find({ source, config }: Entry, tool?: string): Switch | undefined {
    return this.all.get(keyOf({ source, server: config.name, tool }));
  }

  private save(switches: Switch[]): void {
    writeRecord(this.path, { switches });
    this.refresh();
  }
}
