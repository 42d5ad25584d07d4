import { expect, onTestFinished, test } from "vitest";
import { storeLongTask } from "../../scripts/testing/long-task.ts";
import { tempFolder } from "../../scripts/testing/temp-folder.ts";
import { openDatabase } from "../store/database.ts";
import { TaskStore } from "../store/task-store.ts";
import { exportMarkdown } from "./export-markdown.ts";
import { TaskLog } from "./task-log.ts";

test("a long task is exported whole and in order, and a cancel gets through meanwhile", async () => {
  const home = tempFolder();
  storeLongTask(home, home, "Long", 250);
  const db = openDatabase(home);
  onTestFinished(() => db.close());
  const store = new TaskStore(db);
  const log = new TaskLog(store, store.list({ limit: 1 }).tasks[0].view);
  log.start({ type: "notice", level: "info", text: "item 251 of" });
  for (let number = 252; number <= 400; number++) log.notice("info", `item ${number} of`);
  const read = log.read.bind(log);

  const markdown = await exportMarkdown(read, new AbortController().signal);
  const numbers = [...markdown.matchAll(/item (\d+) of/g)].map(([, number]) => Number(number));
  expect(numbers).toEqual(Array.from({ length: 400 }, (_, at) => at + 1));
  expect(markdown.match(/^## Axle$/gm)).toHaveLength(25);

  const controller = new AbortController();
  setImmediate(() => controller.abort());
  await expect(exportMarkdown(read, controller.signal)).rejects.toThrow("aborted");
});
