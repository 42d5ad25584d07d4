import { join } from "node:path";
import { z } from "zod";
import { readRecord, writeRecord } from "../store/records.ts";
import { quickStat } from "../workspace/quick-stat.ts";

const FILE = "switches.json";

/** The ids of the rules and hooks that the user switched off. Kept in the home, so their files stay as they are. */
export function switchedOff(home: string): Set<string> {
  const path = join(home, FILE);
  return new Set(quickStat(path) && readRecord(path, z.object({ off: z.array(z.string()) }))?.off);
}

export function setSwitch(home: string, id: string, enabled: boolean): void {
  const off = switchedOff(home);
  if (enabled) off.delete(id);
  else off.add(id);
  writeRecord(join(home, FILE), { off: [...off] });
}
