import { type FileVersion, hashOf } from "./version.ts";

type Git = Bun.Subprocess<"pipe", "pipe", "ignore">;

/** Only ever reads, and neither runs a program that the repository names nor fetches. */
function spawnGit(root: string, args: string[], signal?: AbortSignal): Git | undefined {
  const program = Bun.which("git");
  if (!program) return undefined;

  // GIT_DIR and its like would point git at another repository.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("GIT_")));
  try {
    return Bun.spawn([program, "--no-replace-objects", "-c", "core.fsmonitor=", ...args], {
      cwd: root,
      env: { ...env, GIT_OPTIONAL_LOCKS: "0", GIT_NO_LAZY_FETCH: "1", GIT_ALLOW_PROTOCOL: "" },
      stdin: "pipe",
      stdout: "pipe",
      stderr: "ignore",
      windowsHide: true,
      signal,
    });
  } catch {
    return undefined;
  }
}

export interface Tracked {
  /** The object of each file, by its path from the folder that was asked about, with `/`. */
  objects: Map<string, string>;
  /** The folders that hold them. */
  folders: Set<string>;
}

/** What git tracks below a folder. Nothing, if git is missing or refuses. */
export async function trackedBelow(folder: string, signal?: AbortSignal): Promise<Tracked> {
  const tracked: Tracked = { objects: new Map(), folders: new Set() };
  const git = spawnGit(folder, ["ls-files", "--stage", "-z"], signal);
  if (!git) return tracked;

  const decoder = new TextDecoder();
  let rest = "";
  for await (const chunk of git.stdout) {
    const records = (rest + decoder.decode(chunk, { stream: true })).split("\0");
    rest = records.pop() ?? "";
    for (const record of records) {
      const path = record.slice(record.indexOf("\t") + 1);
      tracked.objects.set(path, record.slice(7, record.indexOf(" ", 7)));
      for (let end = path.lastIndexOf("/"); end > 0; end = path.lastIndexOf("/", end - 1)) {
        if (tracked.folders.has(path.slice(0, end))) break;
        tracked.folders.add(path.slice(0, end));
      }
    }
  }
  signal?.throwIfAborted();
  return tracked;
}

/**
 * How git holds these very bytes, if it does. Hashing decides, so no filter or setting can fool it. A file that
 * differs from its object only by CRLF on every line counts too, or `core.autocrlf` would make us copy them all.
 */
export function heldAs(object: string, version: FileVersion, bytes: Uint8Array): FileVersion["git"] {
  if (bytes.length === 0) return undefined;
  if (object === version.hash) return true;

  const algorithm = object.length === 64 ? "sha256" : "sha1";
  if (algorithm === "sha256" && hashOf(bytes, algorithm) === object) return object;
  const plain = replaceEnds(bytes, "\r\n", "\n");
  return hashOf(plain, algorithm) === object && replaceEnds(plain, "\n", "\r\n").equals(bytes)
    ? object
    : undefined;
}

function replaceEnds(bytes: Uint8Array, from: string, to: string): Buffer {
  return Buffer.from(Buffer.from(bytes).toString("latin1").replaceAll(from, to), "latin1");
}

/** Reads many objects of one repository through one process. One read at a time. */
export class GitObjects {
  private readonly git: Git | undefined;
  private readonly output: ReadableStreamDefaultReader<Uint8Array> | undefined;
  private unread: Buffer = Buffer.alloc(0);

  constructor(root: string) {
    this.git = spawnGit(root, ["cat-file", "--batch"]);
    this.output = this.git?.stdout.getReader() as ReadableStreamDefaultReader<Uint8Array> | undefined;
  }

  /** The exact bytes of the version, or nothing if git no longer has them. */
  async read({ git, hash }: FileVersion): Promise<Uint8Array | undefined> {
    const bytes = await this.object(typeof git === "string" ? git : hash).catch(() => undefined);
    if (!bytes || hashOf(bytes) === hash) return bytes;
    const converted = replaceEnds(bytes, "\n", "\r\n");
    return hashOf(converted) === hash ? converted : undefined;
  }

  close(): void {
    this.git?.kill();
  }

  private async object(name: string): Promise<Uint8Array | undefined> {
    if (!this.git) return undefined;
    this.git.stdin.write(`${name}\n`);
    await this.git.stdin.flush();

    while (!this.unread.includes("\n")) await this.fill(this.unread.length + 1);
    const start = this.unread.indexOf("\n") + 1;
    const size = /^\w+ \w+ (\d+)\n$/.exec(this.unread.toString("latin1", 0, start))?.[1];
    const end = size === undefined ? start : start + Number(size) + 1;
    await this.fill(end);

    const bytes = size === undefined ? undefined : this.unread.subarray(start, end - 1);
    this.unread = this.unread.subarray(end);
    return bytes;
  }

  private async fill(length: number): Promise<void> {
    const chunks: Uint8Array[] = [this.unread];
    for (let have = this.unread.length; have < length; ) {
      const chunk = (await this.output?.read())?.value;
      if (!chunk) throw new Error("git ended early.");
      chunks.push(chunk);
      have += chunk.length;
    }
    if (chunks.length > 1) this.unread = Buffer.concat(chunks);
  }
}
