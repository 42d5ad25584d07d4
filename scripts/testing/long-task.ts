import { TaskLog } from "../../core/agent/task-log.ts";
import { NO_USAGE } from "../../core/agent/usage.ts";
import { randomId } from "../../core/random-id.ts";
import { openDatabase } from "../../core/store/database.ts";
import { TaskStore } from "../../core/store/task-store.ts";
import type { Item } from "../../protocol/items.ts";
import { emptyView } from "../../protocol/reducer.ts";

/** Each item holds its number, as "item 12 of". */
function itemAt(number: number, count: number, id: number): Item {
  const label = `item ${number} of ${count}`;
  if (number % 10 === 1) return { type: "user", id, text: `Please look at ${label}.` };
  if (number % 2 === 1) {
    const text = "1\texport const one = 1;\n".repeat(40);
    return { type: "tool", id, name: "read_file", subject: label, input: {}, status: "done", text };
  }
  const list = "\n\n- It reads `config.yaml`.\n- It writes **nothing**.";
  return { type: "message", id, text: `This is ${label}.${number % 4 === 0 ? list : ""}` };
}

/** Stores a finished task of `count` items in a home, through the core's own store. */
export function storeLongTask(home: string, workspace: string, title: string, count: number): void {
  const db = openDatabase(home);
  const store = new TaskStore(db);
  const [id, now] = [randomId(), Date.now()];
  const task = { id, title, workspaceRoots: [workspace], usage: NO_USAGE, createdAt: now, updatedAt: now };
  const log = new TaskLog(store, emptyView({ ...task, mode: "act", status: "done" }));

  db.transaction(() => {
    store.create(log.view, "seed");
    for (let number = 1; number <= count; number++) {
      log.emit({ type: "item.completed", item: itemAt(number, count, log.view.seq + 1) });
    }
    store.transfer(id, "seed", null);
  })();
  db.close();
}
