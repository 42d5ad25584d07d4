import { dirname } from "node:path";
import { findRepository } from "../workspace/git-branch.ts";
import { GitObjects } from "./git-objects.ts";
import type { CheckpointStore } from "./store.ts";
import { type FileVersion, fileVersion, hashOf } from "./version.ts";

/** The bytes behind versions, for the length of one operation: from memory, from the store or from git. */
export class Contents implements Disposable {
  private readonly held = new Map<string, Uint8Array>();
  private readonly repositories = new Map<string, GitObjects>();

  constructor(readonly store: CheckpointStore) {}

  /** Makes a version of bytes that are stored nowhere yet. */
  hold(bytes: Uint8Array, mode: number): FileVersion {
    const version = fileVersion(bytes, mode);
    this.held.set(version.hash, bytes);
    return version;
  }

  /** Nothing if the content is lost or damaged. */
  async read(path: string, version: FileVersion): Promise<Uint8Array | undefined> {
    const own = this.held.get(version.hash) ?? (await this.store.blob(version.hash));
    if (own && hashOf(own) === version.hash) return own;

    if (!version.git) return undefined;

    // The nearest repository may be newer than the version, so those around it are asked too.
    for (let inner = path; dirname(inner) !== inner; ) {
      const root = (await findRepository(dirname(inner)))?.root;
      if (!root) break;
      const objects = this.repositories.get(root) ?? new GitObjects(root);
      this.repositories.set(root, objects);
      const bytes = await objects.read(version);
      if (bytes) return bytes;
      inner = root;
    }
    return undefined;
  }

  [Symbol.dispose](): void {
    for (const objects of this.repositories.values()) objects.close();
  }
}
