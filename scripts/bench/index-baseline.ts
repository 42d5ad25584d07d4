import { Database } from "bun:sqlite";
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";

const CHUNK_LINES = 50;

/** SQLite's FTS5 over chunks of 50 lines. It stores no text, as Axle's index does not. */
export class Fts5Index {
  private readonly db: Database;

  constructor(private readonly path: string) {
    this.db = new Database(path);
    this.db.run("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF");
    this.db.run("CREATE VIRTUAL TABLE chunks USING fts5(text, content='')");
  }

  get bytes(): number {
    return statSync(this.path).size;
  }

  build(root: string, files: string[]): void {
    const insert = this.db.query("INSERT INTO chunks VALUES (?)");
    this.db.transaction(() => {
      for (const file of files) {
        const text = readFileSync(join(root, file), "utf8");
        for (let start = 0, end = 0; start < text.length; start = end) {
          for (let line = 0; line < CHUNK_LINES; line++) end = text.indexOf("\n", end) + 1 || text.length;
          insert.run(text.slice(start, end));
        }
      }
    })();
  }

  /** The ten best chunks that hold any of the words. */
  search(query: string): unknown[] {
    const words = query.split(" ").map((word) => `"${word}"`);
    return this.db
      .query("SELECT rowid FROM chunks WHERE chunks MATCH ? ORDER BY rank LIMIT 10")
      .all(words.join(" OR "));
  }

  [Symbol.dispose](): void {
    this.db.close();
  }
}
