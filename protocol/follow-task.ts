import type { Client } from "./client.ts";
import type { Event, TaskView } from "./events.ts";
import { reduce, withOlder } from "./reducer.ts";

export interface FollowedTask {
  view(): TaskView;
  /** Adds the page before the first item, if there is one. */
  loadOlder(): Promise<void>;
  stop(): void;
}

/** Keeps a view of a task current, from its last page on. `onChange` gets the event that caused a change. */
export async function followTask(
  client: Client,
  taskId: string,
  onChange: (view: TaskView, event?: Event) => void,
): Promise<FollowedTask> {
  let view = await client.request("task/read", { taskId });
  onChange(view);

  const loadOlder = async (): Promise<void> => {
    if (!view.hasOlder) return;
    const page = await client.request("task/read", { taskId, before: view.items[0]?.id ?? view.seq });
    view = withOlder(view, page);
    onChange(view);
  };

  // An earlier subscription may still be sending. The replay covers those events, in order, so start clean.
  await client.request("task/unsubscribe", { taskId });
  const stopListening = client.on("task/event", (payload) => {
    if (payload.taskId !== taskId || payload.seq <= view.seq) return;
    view = reduce(view, payload);
    onChange(view, payload.event);
    // If this fails, the view still says that it has older items.
    if (payload.event.type === "task.rewound" && view.items.length === 0) loadOlder().catch(() => {});
  });
  try {
    await client.request("task/subscribe", { taskId, afterSeq: view.seq });
  } catch (error) {
    stopListening();
    throw error;
  }

  return {
    view: () => view,
    loadOlder,
    stop() {
      stopListening();
      // A connection that has ended needs no unsubscribing.
      client.request("task/unsubscribe", { taskId }).catch(() => {});
    },
  };
}
