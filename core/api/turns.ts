import { ErrorCodes, ResponseError } from "vscode-jsonrpc";
import type { Image } from "../../protocol/items.ts";
import type { turnMethods } from "../../protocol/methods/turns.ts";
import { UserError } from "../errors.ts";
import { pictureType } from "../picture-type.ts";
import { workspaceOf } from "../workspace/workspace.ts";
import type { Handlers } from "./handler.ts";
import { expandMessage } from "./prompts.ts";

export const turnHandlers: Handlers<typeof turnMethods> = {
  async "turn/start"({ taskId, text, context, images, prompt, ...options }, call) {
    if (text.trim() === "" && !context?.length && !images?.length) {
      throw new ResponseError(ErrorCodes.InvalidParams, "text: a message needs text, context or an image.");
    }
    const { tasks } = call.core;
    const message = { text, context, images: images?.map(checkedImage), prompt };
    if (prompt !== undefined || !/^\s*\//.test(text)) return tasks.open(taskId).send(message, options);

    const workspace = workspaceOf(tasks.read(taskId, 1).task.workspaceRoots);
    const { input, model, reply } = await expandMessage(message, workspace, call);
    if (reply && !input.prompt)
      return (await import("../prompts/show-reply.ts")).showReply(tasks.open(taskId), text, reply);
    if (reply) tasks.open(taskId).log.notice("info", reply);
    return tasks.open(taskId).send(input, { ...options, model });
  },

  async "turn/continue"({ taskId, ...options }, { core }) {
    const { turnId } = await core.tasks.open(taskId).send(undefined, options);
    return { turnId };
  },

  async "turn/cancel"({ taskId }, { core }) {
    await core.tasks.open(taskId).cancel();
    return {};
  },

  "turn/dequeue"({ taskId, messageId }, { core }) {
    const { log } = core.tasks.open(taskId);
    if (!log.view.queue.some((message) => message.messageId === messageId)) {
      throw new UserError("notFound", "That message is not in the queue. The model may already have it.");
    }
    log.emit({ type: "message.dequeued", messageId });
    return {};
  },

  "approval/answer": ({ taskId, approvalId, ...answer }, { core }) => ({
    accepted: core.tasks.open(taskId).prompts.answerApproval(approvalId, answer),
  }),

  "question/answer": ({ taskId, questionId, answer }, { core }) => ({
    accepted: core.tasks.open(taskId).prompts.answerQuestion(questionId, answer),
  }),
};

/** Clients go by a file's extension, and a `.png` saved from the web is often something else. */
function checkedImage(image: Image, index: number): Image {
  const data = image.data.replace(/\s+/g, "");
  const mediaType = pictureType(data);
  if (mediaType) return { mediaType, data };
  throw new ResponseError(
    ErrorCodes.InvalidParams,
    `images: picture ${index + 1} is not a PNG, JPEG, GIF or WebP in plain base64. Convert it, or leave it out.`,
  );
}
