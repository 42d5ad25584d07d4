import * as acp from "@agentclientprotocol/sdk";
import type { Question } from "../../protocol/events.ts";
import { type Editor, withdrawnBy } from "./editor.ts";

export const hasForms = ({ can }: Editor): boolean => Boolean(can.elicitation?.form);

/** Gives nothing when the user leaves it to the agent. */
export async function askInForm(
  { context, sessionId }: Editor,
  { question, options }: Question,
  signal: AbortSignal,
): Promise<string | undefined> {
  const hasOptions = options.length > 0;
  const properties: Record<string, acp.ElicitationPropertySchema> = {
    ...(hasOptions && { choice: { type: "string", title: "Choose one", enum: options } }),
    text: { type: "string", title: hasOptions ? "Or write your own answer" : "Your answer" },
  };
  const response = await context.request(
    acp.methods.client.elicitation.create,
    { mode: "form", sessionId, message: question, requestedSchema: { type: "object", properties } },
    withdrawnBy(signal),
  );
  if (response.action !== "accept") return undefined;

  const { choice, text } = (response.content ?? {}) as Record<string, unknown>;
  return [choice, text].filter(Boolean).join("\n") || undefined;
}

/** For an editor with no forms. The user's next message is the answer. */
export function questionText({ question, options }: Question): string {
  return ["", question, options.map((option, at) => `${at + 1}. ${option}`).join("\n")]
    .join("\n\n")
    .trimEnd();
}

export function answerIn(text: string, { options }: Question): string {
  return text.replace(/^\s*(\d+) *(?=\n\n|$)/, (typed, number) => options[number - 1] ?? typed);
}
