/** A text that many files share, such as a licence, is shown in this many of them. */
const MOST_PLACES = 3;

/** The chunks that are to have a vector, by file and by hash. */
export class WantedChunks {
  private readonly byPath = new Map<string, number[]>();
  private readonly byHash = new Map<number, Set<string>>();

  get size(): number {
    return this.byHash.size;
  }

  has(hash: number): boolean {
    return this.byHash.has(hash);
  }

  hashesOf(path: string): readonly number[] {
    return this.byPath.get(path) ?? [];
  }

  pathsOf(hash: number): string[] {
    return [...(this.byHash.get(hash) ?? [])].slice(0, MOST_PLACES);
  }

  paths(): string[] {
    return [...this.byPath.keys()];
  }

  set(path: string, hashes: number[]): void {
    for (const hash of this.hashesOf(path)) {
      const paths = this.byHash.get(hash);
      paths?.delete(path);
      if (paths?.size === 0) this.byHash.delete(hash);
    }
    if (hashes.length === 0) this.byPath.delete(path);
    else this.byPath.set(path, hashes);
    for (const hash of hashes) this.byHash.set(hash, (this.byHash.get(hash) ?? new Set()).add(path));
  }
}
