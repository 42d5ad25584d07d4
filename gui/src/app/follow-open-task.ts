import type { Client } from "../../../protocol/client.ts";
import { errorCodes, messageOf } from "../../../protocol/errors.ts";
import type { Event, TaskView } from "../../../protocol/events.ts";
import { type FollowedTask, followTask } from "../../../protocol/follow-task.ts";
import { appendToDraft } from "../composer/send.ts";
import type { App } from "./app.ts";
import { draftOf, EMPTY_DRAFT, NEW_TASK } from "./state.ts";

/** Keeps `view` in step with the open task, across reconnections. */
export function followOpenTask(app: App): void {
  let wanted: { client?: Client; taskId?: string } = {};
  let followed: FollowedTask | undefined;
  // One at a time, or the late end of one subscription could cancel the next to the same task.
  let queue = Promise.resolve();
  let frame = 0;

  /** The task is gone, but what was typed for it is not. */
  function leave(taskId: string): void {
    const draft = draftOf(app.state.get());
    app.editDraft(() => EMPTY_DRAFT, taskId);
    appendToDraft(app, draft, NEW_TASK);
    app.update({ taskId: undefined, view: undefined });
  }

  async function follow(own: typeof wanted): Promise<void> {
    followed?.stop();
    followed = undefined;
    const { client, taskId } = own;
    if (own !== wanted || !client || !taskId) return;

    const show = (view: TaskView, event?: Event): void => {
      const publish = (): void => {
        if (own === wanted) app.update({ view, viewError: undefined });
      };
      cancelAnimationFrame(frame);
      // Text can arrive faster than the screen is drawn.
      if (event?.type === "item.delta") frame = requestAnimationFrame(publish);
      else publish();
    };
    try {
      followed = await followTask(client, taskId, show);
    } catch (error) {
      if (own !== wanted || app.state.get().lost) return;
      if ((error as { code?: number }).code === errorCodes.notFound) leave(taskId);
      else app.update({ viewError: messageOf(error) });
    }
  }

  app.loadOlder = () => queue.then(() => followed?.loadOlder());
  app.state.subscribe(() => {
    const { client, taskId } = app.state.get();
    if (client === wanted.client && taskId === wanted.taskId) return;
    if (client !== wanted.client) {
      client?.on("task/listChanged", (change) => {
        if (change.deleted && change.taskId === wanted.taskId) leave(change.taskId);
      });
    }
    const own = { client, taskId };
    wanted = own;
    queue = queue.then(() => follow(own));
  });
}
