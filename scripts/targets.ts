export type Platform = "linux" | "darwin" | "win32";
export type Arch = "x64" | "arm64";

/** A system that Axle is built for. The words are those of `process.platform` and `process.arch`. */
export interface Target {
  name: `${Platform}-${Arch}`;
  platform: Platform;
  arch: Arch;
  executable: "axle" | "axle.exe";
}

const PLATFORMS: Platform[] = ["linux", "darwin", "win32"];
const ARCHS: Arch[] = ["x64", "arm64"];

export const TARGETS: Target[] = PLATFORMS.flatMap((platform) =>
  ARCHS.map(
    (arch): Target => ({
      name: `${platform}-${arch}`,
      platform,
      arch,
      executable: platform === "win32" ? "axle.exe" : "axle",
    }),
  ),
);

export function targetNamed(name: string): Target {
  const target = TARGETS.find((each) => each.name === name);
  if (target) return target;
  throw new Error(`Axle has no target "${name}". It has ${TARGETS.map((each) => each.name).join(", ")}.`);
}

export function hostTarget(): Target {
  return targetNamed(`${process.platform}-${process.arch}`);
}

/** The options that choose targets, for `parseArgs`. */
export const TARGET_OPTIONS = {
  single: { type: "boolean" },
  all: { type: "boolean" },
  target: { type: "string", multiple: true },
} as const;

/** The targets that `--single`, `--all` or `--target a,b` ask for. With none of them, all six. */
export function chooseTargets(options: { single?: boolean; all?: boolean; target?: string[] }): Target[] {
  const { single, all, target } = options;
  if ([single, all, target].filter(Boolean).length > 1) {
    throw new Error("Give only one of --single, --all and --target.");
  }
  if (single) return [hostTarget()];
  if (!target) return TARGETS;
  return [...new Set(target.flatMap((list) => list.split(",")).map((name) => targetNamed(name.trim())))];
}
