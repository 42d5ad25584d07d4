import { readSettingsFile } from "./read-settings-file.ts";
import { findSecrets } from "./secrets.ts";
import { type ConfigSource, dotenvPaths, exists } from "./sources.ts";

type Values = Record<string, string | undefined>;
type Place = "environment" | "saved" | "home" | "continue" | "workspace";

const ORDERS = {
  axle: ["environment", "saved", "home", "continue", "workspace"],
  /** Continue lets its files win over the environment. */
  continue: ["continue", "workspace", "environment", "saved", "home"],
  /** For a key that no config names. A project's own key is not there to pay for the agent. */
  user: ["environment", "saved", "home"],
} satisfies Record<string, Place[]>;

export interface Variables {
  values: Map<string, string>;
  /** For a name that is saved where this core cannot read it: where, and what to do. */
  unreadable: Map<string, string>;
  /** The keys in the home's `.env`, used or not. */
  secrets: string[];
}

/** Finds what references stand for. A place is read only while some name is still open. */
export async function lookUp(
  names: string[],
  source: ConfigSource,
  order: keyof typeof ORDERS,
): Promise<Variables> {
  const paths = dotenvPaths(source);
  const home = await readDotenv(paths.own);
  const values = new Map<string, string>();
  let unreadable = new Map<string, string>();

  async function read(place: Place, open: string[]): Promise<Values[]> {
    switch (place) {
      case "environment":
        return [process.env];
      case "home":
        return [home];
      case "continue":
        return Promise.all(paths.continues.map(readDotenv));
      case "saved": {
        if (!exists(paths.saved)) return [];
        const saved = await (await import("../secrets/store.ts")).readSecrets(source, open);
        unreadable = saved.faults;
        return [saved.values];
      }
      case "workspace": {
        if (!paths.workspace.some(exists)) return [];
        const { hasTrust } = await import("../permissions/trust.ts");
        if (!hasTrust(source.home, source.workspaceRoot)) return [];
        // In a Python project, `.env` may well be a folder.
        return Promise.all(paths.workspace.map((path) => readDotenv(path).catch(() => ({}))));
      }
    }
  }

  for (const place of ORDERS[order]) {
    const open = names.filter((name) => !values.has(name));
    if (open.length === 0) break;
    const found = await read(place, open);
    for (const name of open) {
      const value = found.map((each) => each[name]).find((each) => typeof each === "string" && each);
      if (value) values.set(name, value);
    }
  }
  return { values, unreadable, secrets: findSecrets(home) };
}

export function notSet(name: string, source: ConfigSource): string {
  const { own, workspace } = dotenvPaths(source);
  const advice = `${name} is not set. Run "axle auth set ${name}", or set it in the environment or in ${own}.`;
  return workspace.some(exists) ? `${advice} A workspace's .env counts only after "axle trust".` : advice;
}

async function readDotenv(path: string): Promise<Values> {
  const text = readSettingsFile(path);
  return text === undefined ? {} : { ...(await import("node:util")).parseEnv(text) };
}
