import type { Approval, Decision, Event, Question } from "../../protocol/events.ts";
import { randomId } from "../random-id.ts";
import type { FileChange } from "../workspace/task-files.ts";
import type { TaskLog } from "./task-log.ts";

export interface ApprovalAnswer {
  decision: Decision;
  reason?: string;
  /** The file as the user revised it. */
  text?: string;
}

export interface Proposal {
  change: FileChange;
  /** The file as the user has revised it so far. */
  text?: string;
}

/** The approvals and questions that wait for the user. Any client may answer, and the first answer wins. */
export class Prompts {
  private readonly approvals = new Map<string, (answer: ApprovalAnswer) => void>();
  private readonly questions = new Map<string, (answer: string | undefined) => void>();
  /** How long the user has kept the agent waiting, in all. */
  waitedMs = 0;
  private waitingSince = 0;
  private readonly proposals = new Map<string, Proposal | undefined>();

  constructor(
    private readonly log: TaskLog,
    /** The task began or ceased to wait. */
    private readonly changed: () => void = () => {},
  ) {}

  async approve(
    approval: Omit<Approval, "approvalId">,
    signal: AbortSignal,
    change?: FileChange,
  ): Promise<ApprovalAnswer> {
    const approvalId = randomId();
    const request: Event = { type: "approval.requested", approvalId, ...approval };
    const proposal: Proposal | undefined = change && { change };
    this.proposals.set(approvalId, proposal);
    const answer = await this.wait(this.approvals, approvalId, request, { decision: "deny" }, signal).finally(
      () => this.proposals.delete(approvalId),
    );
    this.log.emit({ type: "approval.resolved", approvalId, decision: answer.decision });
    signal.throwIfAborted();
    return { ...answer, text: proposal?.text };
  }

  async ask(question: Omit<Question, "questionId">, signal: AbortSignal): Promise<string | undefined> {
    const questionId = randomId();
    const request: Event = { type: "question.asked", questionId, ...question };
    const answer = await this.wait(this.questions, questionId, request, undefined, signal);
    this.log.emit({ type: "question.resolved", questionId });
    signal.throwIfAborted();
    return answer;
  }

  /** The change to a file that an open approval is about. */
  proposal(approvalId: string): Proposal | undefined {
    return this.proposals.get(approvalId);
  }

  answerApproval(approvalId: string, answer: ApprovalAnswer): boolean {
    this.approvals.get(approvalId)?.(answer);
    return this.approvals.delete(approvalId);
  }

  answerQuestion(questionId: string, answer: string | undefined): boolean {
    this.questions.get(questionId)?.(answer);
    return this.questions.delete(questionId);
  }

  private async wait<Answer>(
    waiting: Map<string, (answer: Answer) => void>,
    id: string,
    request: Event,
    whenCancelled: NoInfer<Answer>,
    signal: AbortSignal,
  ): Promise<Answer> {
    signal.throwIfAborted();
    const { promise, resolve } = Promise.withResolvers<Answer>();
    const cancel = (): void => resolve(whenCancelled);
    signal.addEventListener("abort", cancel);
    if (this.approvals.size + this.questions.size === 0) this.waitingSince = performance.now();
    waiting.set(id, resolve);
    try {
      this.log.emit(request);
      this.changed();
      return await promise;
    } finally {
      waiting.delete(id);
      this.waitedMs += performance.now() - this.waitingSince;
      this.waitingSince = performance.now();
      signal.removeEventListener("abort", cancel);
      this.changed();
    }
  }
}
