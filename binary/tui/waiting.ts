import type { Approval, Decision, Question, TaskView, UserInput } from "../../protocol/events.ts";
import { lookOf } from "../../protocol/tool-looks.ts";
import type { App } from "./app.ts";
import { type Option, Panel } from "./panel.ts";
import { diffLines } from "./text/diff.ts";
import { bold, dim, type Line, span, widthOf, wrap } from "./text/line.ts";

/** An approval or a question of the open task. What the user types meanwhile is the answer. */
export interface Waiting {
  id: string;
  panel: Panel;
  placeholder: string;
  /** False at first, so that an Enter meant for something else answers nothing unseen. */
  isArmed: boolean;
  choose(): Promise<unknown>;
  /** False if another client answered first. */
  answer(text: string): Promise<boolean>;
}

const ARMING_MS = 250;
const MAX_OPTION_ROWS = 5;
const CHANGE_VERBS = { create: "Create", modify: "Edit", delete: "Delete" };

export function waitingIn(app: App, view: TaskView | undefined): Waiting | undefined {
  const approval = view?.approvals[0];
  const question = view?.questions[0];
  const id = approval?.approvalId ?? question?.questionId;
  if (!view || id === undefined) return undefined;
  if (app.waiting?.id === id) return app.waiting;

  const parts = approval ? approving(app, view, approval) : answering(app, view, question as Question);
  return disarmed(app, { ...parts, id });
}

/** For one that has just come into sight. */
export function disarmed(app: App, parts: Omit<Waiting, "isArmed">): Waiting {
  const waiting = { ...parts, isArmed: false };
  setTimeout(() => {
    waiting.isArmed = true;
    app.screen.redraw();
  }, ARMING_MS);
  return waiting;
}

/** An answer is only text, so what is attached goes as a message of its own. */
export async function answerWith(app: App, waiting: Waiting, input: UserInput): Promise<void> {
  if (input.context || input.images) await app.send({ ...input, text: "" });
  if (!(await waiting.answer(input.text))) await app.send({ text: input.text });
}

function approving({ client }: App, view: TaskView, approval: Approval) {
  const { approvalId, itemId, tool, subject, diff, rules, reason } = approval;
  const item = view.items.findLast(({ id }) => id === itemId);
  // For a file or a command the subject says all. For any other tool the arguments matter.
  const input = item?.type === "tool" && !item.path && tool !== "execute_command" ? item.input : undefined;
  const body = (width: number): Line[] => [
    ...wrap([bold(subject)], width, { exact: true }),
    ...(diff ? diffLines(diff, width) : []),
    ...(input && !diff ? wrap([span(JSON.stringify(input, null, 2))], width, { exact: true }) : []),
    ...wrap([dim(reason)], width),
    ...(rules.length > 0 ? wrap([dim(`“Always” allows ${rules.join(", ")}`)], width) : []),
  ];
  const options: Option<Decision>[] = [
    { label: "Allow", value: "allow" },
    ...(rules.length > 0 ? [{ label: "Always", value: "always" } as const] : []),
    { label: "Deny", value: "deny" },
  ];
  const { kind, verb } = lookOf(tool);
  const title = diff
    ? `${CHANGE_VERBS[diff.change]} this file? +${diff.added} -${diff.removed}`
    : kind === "other"
      ? `Run ${tool}?`
      : `${verb} this?`;
  const panel = new Panel({ title, color: "yellow", body, options });
  const decide = async (decision: Decision, why?: string): Promise<boolean> =>
    (await client.request("approval/answer", { taskId: view.task.id, approvalId, decision, reason: why }))
      .accepted;

  return {
    panel,
    placeholder: "Or say what to do instead",
    choose: () => decide(panel.chosen?.value ?? "deny"),
    answer: (text: string) => decide("deny", text),
  };
}

function answering({ client }: App, { task }: TaskView, { questionId, question, options }: Question) {
  const panel: Panel<string | undefined> = new Panel({
    title: "Axle asks",
    body: (width) => wrap([span(question)], width),
    // An option has one row in the list.
    footer(width): Line[] {
      const marked = [span(panel.chosen?.label ?? "", { color: "accent" })];
      return widthOf(marked) > width - 2 ? [...wrap(marked, width).slice(0, MAX_OPTION_ROWS), []] : [];
    },
    options: [
      ...options.map((label) => ({ label, value: label })),
      { label: "Let Axle decide", value: undefined },
    ],
  });
  const answer = async (text?: string): Promise<boolean> =>
    (await client.request("question/answer", { taskId: task.id, questionId, answer: text })).accepted;
  return { panel, placeholder: "Or type your own answer", choose: () => answer(panel.chosen?.value), answer };
}
