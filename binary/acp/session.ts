import * as acp from "@agentclientprotocol/sdk";
import { messageOf } from "../../core/errors.ts";
import type { Client } from "../../protocol/client.ts";
import type { Approval, Event, Question, TaskView, UserInput } from "../../protocol/events.ts";
import { type FollowedTask, followTask } from "../../protocol/follow-task.ts";
import { findCommand } from "../../protocol/slash-command.ts";
import { askApproval, askTrust } from "./consent.ts";
import type { Editor } from "./editor.ts";
import type { SavedVersions } from "./editor-files.ts";
import { serverConfig } from "./mcp-servers.ts";
import { inputOf } from "./prompt-input.ts";
import { answerIn, askInForm, hasForms, questionText } from "./questions.ts";
import { type Choices, COMPACT, commandsUpdate, type Settings, settingsOf } from "./settings.ts";
import { Updates } from "./updates.ts";

const STOP_REASONS = { done: "end_turn", cancelled: "cancelled", limit: "max_turn_requests" } as const;

/** Time for an editor to take in the answer that names a session. It drops updates that come before. */
const INTRODUCTION_MS = 50;

/** One task, shown in an ACP editor. Editors open sessions that are never used, so the first prompt makes the task. */
export class AcpSession {
  private followed?: FollowedTask;
  private readonly updates: Updates;
  private readonly choices: Choices = { mode: "act" };
  /** The editor's open `session/prompt`. */
  private answer?: PromiseWithResolvers<acp.PromptResponse>;
  /** Aborted by a cancel, for the prompts that came before it. */
  private cancelling = new AbortController();
  /** Prompts are handed to the core one after another, and each after the cancel that came before it. */
  private steps: Promise<unknown> = Promise.resolve();
  /** The approvals and questions that the editor is showing. */
  private readonly asking = new Map<string, AbortController>();

  constructor(
    private readonly client: Client,
    private readonly editor: Editor,
    private readonly servers: acp.McpServer[],
    private readonly saved: SavedVersions,
  ) {
    this.updates = new Updates(client, editor);
    client.on("config/changed", () => this.sendConfig());
  }

  /** Opens the stored task, and those that it handed over to. */
  async load({ replay }: { replay: boolean }): Promise<void> {
    for (let taskId: string | undefined = this.editor.sessionId; taskId; taskId = this.view?.turn?.handedTo) {
      const followed = await this.follow(taskId);
      while (replay && followed.view().hasOlder) await followed.loadOlder();
      if (replay) this.updates.replay(followed.view());
    }
    await this.updates.sent;
  }

  /** What the answer to `session/new` holds. The commands follow it, and so does all that waits for the user. */
  async introduce(): Promise<Settings> {
    const settings = await this.settings();
    setTimeout(() => {
      this.updates.send(async () => [await commandsUpdate(this.client)]);
      for (const approval of this.view?.approvals ?? []) this.approve(approval);
      for (const question of this.view?.questions ?? []) this.ask(question);
    }, INTRODUCTION_MS);
    return settings;
  }

  async prompt(blocks: acp.ContentBlock[]): Promise<acp.PromptResponse> {
    const { signal } = this.cancelling;
    this.saved.promptedAt = Date.now();
    const started = await this.inOrder(async () => {
      const input = await inputOf(this.client, blocks);
      if (await askTrust(this.client, this.editor, signal)) this.sendConfig();
      if (signal.aborted) return undefined;

      const earlier = this.answer;
      const answer = earlier ?? Promise.withResolvers();
      this.answer = answer;
      await this.deliver(input).catch((error) => {
        if (!earlier) this.answer = undefined;
        throw error;
      });
      return answer;
    });
    return started?.promise ?? { stopReason: "cancelled" };
  }

  cancel(): Promise<void> {
    this.cancelling.abort();
    this.cancelling = new AbortController();
    // A prompt that is still opening its model would hold up the cancel that follows it.
    if (this.view && this.answer && this.view.task.status !== "running")
      this.client.request("turn/cancel", { taskId: this.view.task.id }).catch(() => {});
    return this.inOrder(async () => {
      if (this.view) await this.client.request("turn/cancel", { taskId: this.view.task.id });
      this.end({ stopReason: "cancelled" });
    });
  }

  async set(option: string, value: string): Promise<acp.SetSessionConfigOptionResponse> {
    const { configOptions } = await this.settings();
    const offered = configOptions.find(({ id }) => id === option);
    if (
      offered?.type !== "select" ||
      !offered.options.some((each) => "value" in each && each.value === value)
    )
      throw acp.RequestError.invalidParams(undefined, `"${option}" cannot be set to "${value}"`);

    const taskId = this.view?.task.id;
    if (taskId && option !== "permissions")
      await this.client.request("task/update", { taskId, [option]: value });
    Object.assign(this.choices, { [option]: value });
    return { configOptions: (await this.settings()).configOptions };
  }

  async close(): Promise<void> {
    this.cancelling.abort();
    await this.steps;
    if (this.answer || this.view?.questions.length) await this.cancel().catch(() => {});
    await this.updates.sent;
    this.client.close();
  }

  /** Of the session's own task, until that hands over to a new one. */
  private get view(): TaskView | undefined {
    return this.followed?.view();
  }

  private inOrder<Value>(work: () => Promise<Value>): Promise<Value> {
    const step = this.steps.then(work);
    this.steps = step.catch(() => {});
    return step;
  }

  private async deliver(input: UserInput): Promise<void> {
    const { client, view } = this;
    const { mode, model, permissions } = this.choices;
    const taskId = view?.task.id ?? this.editor.sessionId;
    const question = view?.questions[0];
    const compact = findCommand([COMPACT], input.text);

    if (question && !hasForms(this.editor)) {
      // An answer is only text, so what is attached goes as a message of its own.
      if (input.context?.length || input.images?.length)
        await client.request("turn/start", { taskId, ...input, text: "" });
      const { questionId } = question;
      await client.request("question/answer", { taskId, questionId, answer: answerIn(input.text, question) });
    } else if (compact) {
      if (!view) throw new Error("There is nothing to compact yet.");
      await client.request("task/compact", { taskId, focus: compact.rest || undefined });
    } else if (view) {
      await client.request("turn/start", { taskId, ...input, permissions });
    } else {
      await client.request("task/create", { id: taskId, mode, model });
      try {
        await this.follow(taskId);
        await client.request("turn/start", { taskId, ...input, permissions });
      } catch (error) {
        this.followed?.stop();
        this.followed = undefined;
        await client.request("task/delete", { taskId });
        throw error;
      }
    }
  }

  private async follow(taskId: string): Promise<FollowedTask> {
    this.followed?.stop();
    this.followed = await followTask(this.client, taskId, (view, event) => event && this.show(event, view));
    if (this.servers.length > 0) {
      await this.client
        .request("mcp/attach", { taskId, servers: this.servers.map(serverConfig) })
        .catch((error) => this.updates.aside(`The editor's MCP servers are left out. ${messageOf(error)}`));
    }
    return this.followed;
  }

  private handOver(taskId: string): void {
    const { signal } = this.cancelling;
    this.inOrder(async () => {
      await this.follow(taskId);
      const { permissions } = this.choices;
      if (this.answer && !signal.aborted) await this.client.request("turn/continue", { taskId, permissions });
    }).catch((error: Error) => this.end(error));
  }

  private settings(): Promise<Settings> {
    const { mode, model } = this.view?.task ?? this.choices;
    return settingsOf(this.client, { ...this.choices, mode, model });
  }

  private sendSettings(): void {
    this.updates.send(async () => [
      { sessionUpdate: "config_option_update", configOptions: (await this.settings()).configOptions },
    ]);
  }

  private sendConfig(): void {
    this.sendSettings();
    this.updates.send(async () => [await commandsUpdate(this.client)]);
  }

  private show(event: Event, view: TaskView): void {
    this.updates.show(event, view, this.answer !== undefined);

    if (event.type === "approval.requested") this.approve(event);
    else if (event.type === "question.asked") this.ask(event);
    else if (event.type === "approval.resolved") this.asking.get(event.approvalId)?.abort();
    else if (event.type === "question.resolved") this.asking.get(event.questionId)?.abort();
    else if (event.type === "task.updated" && (event.mode || event.model)) this.sendSettings();
    else if (event.type === "item.completed" && event.item.type === "tool" && event.item.diff)
      void this.saved.load(event.item.diff.path);
    else if (event.type === "turn.completed") {
      if (event.status === "done" && view.turn?.handedTo) this.handOver(view.turn.handedTo);
      else if (event.status === "failed") this.end(new Error(event.error));
      else this.end({ stopReason: STOP_REASONS[event.status] });
    }
  }

  private approve(approval: Approval): void {
    const { client, editor } = this;
    const { approvalId, itemId } = approval;
    this.waitForUser(approvalId, async (view, signal) => {
      const taskId = view.task.id;
      // A turn that another window began can still be answered there.
      const unanswered = this.answer ? "deny" : undefined;
      const decision = (await askApproval(client, editor, approval, view, signal)) ?? unanswered;
      if (!decision || signal.aborted) return;

      const toolCallId = `${taskId}-${itemId}`;
      if (decision !== "deny")
        this.updates.send(() => [{ sessionUpdate: "tool_call_update", toolCallId, status: "in_progress" }]);
      await client.request("approval/answer", { taskId, approvalId, decision });
    });
  }

  private ask(question: Question): void {
    const { questionId } = question;
    if (!hasForms(this.editor)) {
      this.updates.say(questionText(question));
      this.end({ stopReason: "end_turn" });
      return;
    }
    this.waitForUser(questionId, async ({ task }, signal) => {
      const answer = await askInForm(this.editor, question, signal).catch(() => undefined);
      if (!signal.aborted)
        await this.client.request("question/answer", { taskId: task.id, questionId, answer });
    });
  }

  /** Asks once the editor has the call that it is about. The signal aborts when another window answers first. */
  private waitForUser(id: string, ask: (view: TaskView, signal: AbortSignal) => Promise<void>): void {
    if (this.asking.has(id)) return;
    const answered = new AbortController();
    this.asking.set(id, answered);
    void this.updates.sent
      .then(() => this.view && ask(this.view, answered.signal))
      // The session may have been closed while the editor was asking.
      .catch(() => {})
      .finally(() => this.asking.delete(id));
  }

  private end(result: acp.PromptResponse | Error): void {
    const { answer } = this;
    this.answer = undefined;
    void this.updates.sent.then(() =>
      result instanceof Error ? answer?.reject(result) : answer?.resolve(result),
    );
  }
}
