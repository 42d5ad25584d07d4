import { existsSync, readFileSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname } from "node:path";
import { isFolder, isWithin } from "../../workspace/workspace.ts";
import { realPath } from "../real-path.ts";
import { withGitWrapper } from "./git-wrapper.ts";
import type { Layout } from "./layout.ts";
import type { StandIns } from "./stand-ins.ts";

/** No `--new-session` or `--die-with-parent`: a command already has a session of its own, and a watchdog. */
export const ISOLATION = [
  "--unshare-all",
  "--cap-drop",
  "ALL",
  "--ro-bind",
  "/",
  "/",
  "--dev",
  "/dev",
  "--proc",
  "/proc",
];

/** Under `/run`, but needed to resolve names, or on NixOS to run anything. */
const KEPT = ["/etc/resolv.conf", "/run/current-system"];

type Mount = [path: string, args: string[]];

/** The arguments of `bwrap`, up to the command. */
export function bubblewrapArguments(layout: Layout, standIns: StandIns, gitWrapper?: string): string[] {
  const { writable, temporary } = layout;
  // The sockets of ssh-agent, Docker, D-Bus and X11 are here, and a read-only mount does not stop a connection.
  const emptied = [...new Set(["/run", "/var/run", tmpdir()].map(realPath))].filter(
    (path) => !isWithin("/tmp", path) && isFolder(path),
  );
  const covers = ["/tmp", ...emptied];

  const wanted = [...new Set([...layout.hidden, ...listeningSockets()])];
  const isCovered = (path: string): boolean => {
    for (let above = dirname(path); above !== "/"; above = dirname(above)) {
      if (writable.includes(above)) return false;
      if (covers.includes(above) || wanted.includes(above)) return true;
    }
    return false;
  };
  const hidden = wanted.filter((path) => !isCovered(path) && isReachable(path));

  const present = layout.readOnly.filter((path) => existsSync(path) && !isCovered(path));
  const readOnly = present.filter(
    (path) => !present.some((other) => other !== path && isWithin(other, path)),
  );
  // A mount point cannot be renamed. Otherwise `.git` could be moved aside, and a new one made.
  const pinned = new Set(readOnly.flatMap((path) => foldersBetween(writable, path)));
  const kept = KEPT.map((path) => (path.startsWith("/run") ? path : realPath(path))).filter(
    (path) => isCovered(path) && existsSync(path),
  );

  const mounts: Mount[] = [
    ["/tmp", ["--bind", temporary, "/tmp"]],
    ...emptied.map((path): Mount => [path, ["--tmpfs", path]]),
    ...[...writable, ...pinned].map((path): Mount => [path, ["--bind", path, path]]),
    ...[...kept, ...readOnly].map((path): Mount => [path, ["--ro-bind", path, path]]),
    ...hidden.map(
      (path): Mount => [
        path,
        isFolder(path) ? emptyFolder(path, writable, standIns.get(path)) : ["--ro-bind", "/dev/null", path],
      ],
    ),
  ];
  // A later mount covers an earlier one, so the outer ones go first.
  mounts.sort(([a], [b]) => a.length - b.length);

  return [
    ...ISOLATION,
    ...(layout.network ? ["--share-net"] : []),
    ...mounts.flatMap(([, args]) => args),
    ...[...emptied, ...hidden.filter(isFolder)].flatMap((path) => ["--remount-ro", path]),
    ...(gitWrapper ? withGitWrapper(gitWrapper) : ["--"]),
  ];
}

/** Whether bubblewrap ran nothing because a path to hide, such as another program's socket, had just gone. */
export function lostMountPoint(args: readonly string[], output: string): boolean {
  // The wording differs between its versions.
  const path = /^bwrap: Can't (?:create file(?: at)?|mkdir(?: parents for)?) (\/.*): [^:\n]+\n?$/.exec(
    output,
  )?.[1];
  return path !== undefined && args.includes(path) && !existsSync(path);
}

/** Without stand-ins it cannot be entered, so git reports an error where it would take the files for deleted. */
function emptyFolder(path: string, writable: string[], standIns?: string[]): string[] {
  if (standIns) return ["--tmpfs", path, ...standIns.flatMap((file) => ["--ro-bind", "/dev/null", file])];
  return ["--perms", writable.some((folder) => isWithin(path, folder)) ? "0111" : "0000", "--tmpfs", path];
}

/** Root sees into the private folders of others. In the sandbox it does not, and a mount there would fail. */
function isReachable(path: string): boolean {
  if (process.getuid?.() !== 0) return true;
  const groups = [process.getgid?.(), ...(process.getgroups?.() ?? [])];
  for (let above = dirname(path); above !== "/"; above = dirname(above)) {
    const status = statSync(above, { throwIfNoEntry: false });
    if (!status) return false;
    // The group's bits also bound what an access list grants.
    const bits = groups.includes(status.gid) ? 0o010 : 0o011;
    if (status.uid !== 0 && (status.mode & bits) === 0) return false;
  }
  return true;
}

function foldersBetween(writable: string[], path: string): string[] {
  const parent = dirname(path);
  return writable.includes(parent) || parent === "/" ? [] : [parent, ...foldersBetween(writable, parent)];
}

function listeningSockets(): string[] {
  let table = "";
  try {
    table = readFileSync("/proc/net/unix", "utf8");
  } catch {
    // Some containers lack it. The usual folders of sockets are emptied anyway.
  }
  const named = new Set(Array.from(table.matchAll(/^(?:\S+ +){7}(\/.*)$/gm), ([, path = ""]) => path));
  // An agent that a container was given listens in another network namespace.
  if (process.env.SSH_AUTH_SOCK?.startsWith("/")) named.add(process.env.SSH_AUTH_SOCK);
  return [...named].map(realPath).filter((path) => !isWithin("/dev", path) && isSocket(path));
}

function isSocket(path: string): boolean {
  try {
    return statSync(path).isSocket();
  } catch {
    return false;
  }
}
