import type { compactionMethods } from "../../protocol/methods/compaction.ts";
import type { Handlers } from "./handler.ts";

export const compactionHandlers: Handlers<typeof compactionMethods> = {
  async "task/compact"({ taskId, focus }, { core }) {
    const { turnId } = await core.tasks.open(taskId).send(undefined, { compact: { focus } });
    return { turnId };
  },
};
