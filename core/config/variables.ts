import { join } from "node:path";
import { messageOf } from "../errors.ts";
import { readDotenv, workspaceDotenvs } from "./dotenv.ts";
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
  /** For a name that is set where this core cannot or may not read it: where, and what to do. */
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
  const unreadable = new Map<string, string>();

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
        for (const [name, fault] of saved.faults) unreadable.set(name, fault);
        return [saved.values];
      }
      case "workspace":
        return paths.workspace.some(exists) ? readWorkspace(source, open, unreadable) : [];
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

/** Gives only the values that are as the user trusted them, and notes the others in `refused`. */
async function readWorkspace(
  { home, workspaceRoot: root }: ConfigSource,
  names: string[],
  refused: Map<string, string>,
): Promise<Values[]> {
  if (!(await import("../permissions/trust.ts")).hasTrust(home, root)) return [];
  const isAgreed = await (await import("../permissions/trust-review.ts")).variableCheck(home, root);

  const values: Values = {};
  for (const path of workspaceDotenvs) {
    // It is the project's file, and may hold nothing for Axle, so its fault matters only for a name that stays unset.
    const found: Values = await readDotenv(join(root, path)).catch((error) => {
      for (const name of names)
        if (!refused.has(name)) refused.set(name, `${name} is not set. ${messageOf(error)}`);
      return {};
    });
    for (const name of names) {
      const value = found[name];
      if (!value) continue;
      if (isAgreed(path, name, value)) values[name] ??= value;
      else
        refused.set(
          name,
          `${name} in ${path} has changed since you trusted it. Review it with "axle trust".`,
        );
    }
  }
  return [values];
}
