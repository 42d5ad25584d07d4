import * as acp from "@agentclientprotocol/sdk";
import type { Core } from "../../core/core.ts";
import type { Client } from "../../protocol/client.ts";
import type { Event, Question, TaskView } from "../../protocol/events.ts";
import { type FollowedTask, followTask } from "../../protocol/follow-task.ts";
import { joinCore } from "../start-core.ts";
import { askApproval, askTrust, type Editor } from "./consent.ts";
import { editorFiles } from "./editor-files.ts";
import { serverConfig } from "./mcp-servers.ts";
import { inputOf } from "./prompt-input.ts";
import { commandsUpdate, type Settings, settingsOf } from "./settings.ts";
import { itemUpdates, updatesFor } from "./updates.ts";

interface Opening {
  core: Core;
  editor: acp.AgentContext;
  files: acp.FileSystemCapabilities;
  roots: string[];
  servers: acp.McpServer[];
  /** Without one, a new task is made. */
  taskId?: string;
}

/** One task, shown in an ACP editor. */
export class AcpSession {
  private followed!: FollowedTask;
  /** Updates go out one after another, although some must first read a diff. */
  private sending: Promise<unknown> = Promise.resolve();
  /** The editor's open `session/prompt`. */
  private answer?: PromiseWithResolvers<acp.PromptResponse>;
  private isCancelled = false;
  private permissions?: "ask" | "auto";

  private constructor(
    private readonly client: Client,
    private readonly editor: Editor,
    private readonly servers: acp.McpServer[],
  ) {}

  static async open({ core, editor: context, files, roots, servers, taskId }: Opening): Promise<AcpSession> {
    const editor = { context, sessionId: taskId ?? "" };
    const client = await joinCore(core, "axle acp", roots, editorFiles(editor, files));
    try {
      editor.sessionId ||= (await client.request("task/create", {})).taskId;
      const session = new AcpSession(client, editor, servers);
      await session.follow(session.id);
      return session;
    } catch (error) {
      client.close();
      throw error;
    }
  }

  get id(): string {
    return this.editor.sessionId;
  }

  /** What the answer to `session/new` holds. The commands follow it, as an editor drops updates of unknown sessions. */
  async introduce(): Promise<Settings> {
    const settings = await this.settings();
    setTimeout(() => this.send(async () => [await commandsUpdate(this.client)]), 20);
    return settings;
  }

  async replay(): Promise<void> {
    while (this.followed.view().hasOlder) await this.followed.loadOlder();
    const view = this.followed.view();
    this.send(() => itemUpdates(this.client, view));
    await this.sending;
  }

  async prompt(blocks: acp.ContentBlock[]): Promise<acp.PromptResponse> {
    const { client, taskId, permissions } = this;
    this.answer ??= Promise.withResolvers();
    const { promise } = this.answer;
    this.isCancelled = false;
    try {
      const input = await inputOf(client, blocks);
      const [question] = this.followed.view().questions;
      await askTrust(client, this.editor);

      if (this.isCancelled) this.end({ stopReason: "cancelled" });
      else if (question) await this.answerQuestion(question, input.text);
      else if (/^\/compact\b/.test(input.text)) {
        await client.request("task/compact", {
          taskId,
          focus: input.text.slice("/compact".length).trim() || undefined,
        });
      } else await client.request("turn/start", { taskId, ...input, permissions });
    } catch (error) {
      this.answer = undefined;
      throw error;
    }
    return promise;
  }

  async cancel(): Promise<void> {
    this.isCancelled = true;
    await this.client.request("turn/cancel", { taskId: this.taskId });
  }

  async set(option: string, value: string): Promise<acp.SetSessionConfigOptionResponse> {
    const { taskId } = this;
    if (option === "model") await this.client.request("task/update", { taskId, model: value });
    else if (option === "mode" && (value === "plan" || value === "act")) {
      await this.client.request("task/update", { taskId, mode: value });
    } else if (option === "permissions" && (value === "ask" || value === "auto")) this.permissions = value;
    else throw acp.RequestError.invalidParams(undefined, `"${option}" cannot be set to "${value}"`);
    return { configOptions: (await this.settings()).configOptions };
  }

  async close(): Promise<void> {
    if (this.answer || this.followed.view().questions.length > 0) await this.cancel();
    await this.sending;
    this.client.close();
  }

  /** The session's own task, until that hands over to a new one. */
  private get taskId(): string {
    return this.followed.view().task.id;
  }

  private async follow(taskId: string): Promise<void> {
    this.followed = await followTask(this.client, taskId, (view, event) => event && this.show(event, view));
    if (this.servers.length > 0)
      await this.client.request("mcp/attach", { taskId, servers: this.servers.map(serverConfig) });
  }

  private async handOver(taskId: string): Promise<void> {
    this.followed.stop();
    await this.follow(taskId);
    if (this.isCancelled) this.end({ stopReason: "cancelled" });
    else await this.client.request("turn/continue", { taskId, permissions: this.permissions });
  }

  private settings(): Promise<Settings> {
    return settingsOf(this.client, this.followed.view().task, this.permissions);
  }

  private async answerQuestion({ questionId, options }: Question, text: string): Promise<void> {
    const answer = (/^\d+$/.test(text.trim()) && options[Number(text) - 1]) || text;
    await this.client.request("question/answer", { taskId: this.taskId, questionId, answer });
  }

  private show(event: Event, view: TaskView): void {
    // The editor shows what its own user typed. A message from another window it has not seen.
    const isOwn = this.answer !== undefined;
    this.send(() => updatesFor(this.client, event, view, isOwn));

    if (event.type === "approval.requested") {
      void this.sending.then(() => askApproval(this.client, this.editor, event, view));
    } else if (event.type === "question.asked") {
      // ACP has no free-text question that every editor knows. So the prompt ends, and the next one is the answer.
      this.end({ stopReason: "end_turn" });
    } else if (event.type === "turn.completed" && event.status === "done" && view.turn?.handedTo && isOwn) {
      this.handOver(view.turn.handedTo).catch((error: Error) => this.end(error));
    } else if (event.type === "turn.completed") {
      const stopReason = { done: "end_turn", cancelled: "cancelled", limit: "max_turn_requests" } as const;
      this.end(event.status === "failed" ? new Error(event.error) : { stopReason: stopReason[event.status] });
    }
  }

  private end(result: acp.PromptResponse | Error): void {
    const { answer } = this;
    this.answer = undefined;
    void this.sending.then(() =>
      result instanceof Error ? answer?.reject(result) : answer?.resolve(result),
    );
  }

  private send(make: () => Promise<acp.SessionUpdate[]>): void {
    const { context, sessionId } = this.editor;
    this.sending = this.sending
      .then(async () => {
        for (const update of await make())
          await context.notify(acp.methods.client.session.update, { sessionId, update });
      })
      // It fails only when the editor has gone, and then the whole agent ends.
      .catch(() => {});
  }
}
