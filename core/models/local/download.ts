import { constants, existsSync } from "node:fs";
import { mkdir, open, readdir, rename, rm, stat, statfs } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { errnoOf, messageOf, UserError } from "../../errors.ts";
import type { Fetch } from "../../net/fetch.ts";

const MAX_REDIRECTS = 5;
/** Attempts in a row that bring no new byte. */
const MAX_FRUITLESS = 3;
const SILENCE_MS = 60_000;
const AS_STORED = { "accept-encoding": "identity" };

export interface Download {
  url: URL;
  path: string;
  /** What the file must be. Without it, the hub is asked. */
  known?: { sha256: string; size: number };
  fetch: Fetch;
  progress(stage: "download" | "verify", done: number, total: number): void;
  signal: AbortSignal;
}

/** Fetches a file from a Hugging Face hub, going on from what an earlier try left. `path` appears only once it is verified. */
export async function download(job: Download): Promise<void> {
  const { url, path, signal } = job;
  try {
    const { sha256, size } = job.known ?? (await metadata(job));
    // Named by its checksum, so that a file which has changed on the host is never continued.
    const part = `${path}.${sha256.slice(0, 16)}.part`;
    await mkdir(dirname(path), { recursive: true });
    for (const stale of await partsOf(path)) if (stale !== part) await rm(stale);

    await requireSpace(dirname(path), size - (await sizeOf(part)));
    await fetchAll(job, part, size);
    if ((await checksum(job, part, size)) !== sha256) {
      await rm(part);
      throw new UserError(
        "model",
        `${basename(path)} did not match its checksum, and was deleted. Try again.`,
      );
    }
    await rename(part, path);
  } catch (error) {
    signal.throwIfAborted();
    if (error instanceof UserError) throw error;
    // Another window has finished the same download.
    if (errnoOf(error) === "ENOENT" && existsSync(path)) return;
    const advice = "Try again: it goes on from where it stopped.";
    throw new UserError("model", `The download from ${url.host} failed: ${messageOf(error)} ${advice}`);
  }
}

export function hubAddress(path: string): URL {
  const hub = (process.env.HF_ENDPOINT || "https://huggingface.co").replace(/\/+$/, "");
  const url = URL.parse(`${hub}/${path}`);
  if (!url?.host) throw new UserError("config", "HF_ENDPOINT is not a web address. Correct it or unset it.");
  return url;
}

/** Unfinished downloads of `path`. */
export async function partsOf(path: string): Promise<string[]> {
  const names = await readdir(dirname(path)).catch(() => []);
  return names
    .filter((name) => name.startsWith(`${basename(path)}.`) && name.endsWith(".part"))
    .map((name) => join(dirname(path), name));
}

async function sizeOf(path: string): Promise<number> {
  return (await stat(path).catch(() => undefined))?.size ?? 0;
}

/** The hub answers with a redirect to its storage, and only the redirect carries the file's SHA-256. */
async function metadata({ url, fetch, signal }: Download): Promise<{ sha256: string; size: number }> {
  let address = url;
  for (let hops = 0; hops < MAX_REDIRECTS; hops++) {
    const { status, headers } = await fetch(address, {
      method: "HEAD",
      redirect: "manual",
      headers: AS_STORED,
      signal: AbortSignal.any([signal, AbortSignal.timeout(SILENCE_MS)]),
    });
    if (status >= 400) throw new UserError("model", `${url.host} answered ${status} for ${url.pathname}.`);

    const sha256 = /\b[0-9a-f]{64}\b/.exec(headers.get("x-linked-etag") ?? headers.get("etag") ?? "")?.[0];
    const size = Number(headers.get("x-linked-size") ?? (status === 200 && headers.get("content-length")));
    if (sha256 && size > 0) return { sha256, size };

    // A repository that was renamed redirects within the hub.
    const next = URL.parse(headers.get("location") ?? "", address.href);
    if (status < 300 || next?.origin !== url.origin) break;
    address = next;
  }
  throw new UserError(
    "model",
    `${url.host} gives no checksum for ${url.pathname}, so it was not downloaded.`,
  );
}

async function requireSpace(folder: string, bytes: number): Promise<void> {
  const { bavail, bsize } = await statfs(folder);
  if (bavail * bsize >= bytes) return;
  const missing = ((bytes - bavail * bsize) / 1e9).toFixed(1);
  throw new UserError(
    "model",
    `The disk of ${folder} is ${missing} GB short. Free some space and try again.`,
  );
}

async function fetchAll(job: Download, part: string, size: number): Promise<void> {
  let fruitless = 0;
  for (let have = await sizeOf(part); have < size; ) {
    const fault = await fetchFrom(job, part, have, size).then(
      () => new Error("The connection ended early."),
      (error: unknown) => error,
    );
    job.signal.throwIfAborted();
    const now = await sizeOf(part);
    fruitless = now > have ? 0 : fruitless + 1;
    if (fruitless === MAX_FRUITLESS) throw fault;
    have = now;
  }
}

async function fetchFrom(job: Download, part: string, from: number, size: number): Promise<void> {
  const silence = new AbortController();
  const timer = setTimeout(() => silence.abort(new Error("Nothing came for a minute.")), SILENCE_MS);
  try {
    const response = await job.fetch(job.url, {
      headers: { ...AS_STORED, ...(from > 0 && { range: `bytes=${from}-` }) },
      signal: AbortSignal.any([job.signal, silence.signal]),
    });
    if (!response.ok || !response.body) throw new Error(`It answered ${response.status}.`);

    // Each byte goes to its own place, so two windows that fetch one file do not spoil it.
    await using file = await open(part, constants.O_WRONLY | constants.O_CREAT);
    let at = response.status === 206 ? from : 0;
    for await (const chunk of response.body) {
      timer.refresh();
      await file.write(chunk, 0, chunk.length, at);
      at += chunk.length;
      job.progress("download", at, size);
      if (at > size) break;
    }
  } finally {
    clearTimeout(timer);
    silence.abort();
  }
}

async function checksum({ progress, signal }: Download, part: string, size: number): Promise<string> {
  const hasher = new Bun.CryptoHasher("sha256");
  const buffer = Buffer.alloc(1 << 20);
  await using file = await open(part);
  for (let done = 0; ; ) {
    signal.throwIfAborted();
    const { bytesRead } = await file.read(buffer, 0, buffer.length, done);
    if (bytesRead === 0) return hasher.digest("hex");
    hasher.update(buffer.subarray(0, bytesRead));
    done += bytesRead;
    progress("verify", done, size);
  }
}
