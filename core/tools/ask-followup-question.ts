import { z } from "zod";
import { defineTool, text } from "./tool.ts";

export const askFollowupQuestion = defineTool({
  name: "ask_followup_question",
  description:
    "Ask the user one question and wait for the answer. Offer options when there are a few likely ones.",
  input: z.object({ question: z.string().min(1), options: z.array(z.string()).optional() }),
  access: () => ({ kind: "ask" }),
  subject: ({ question }) => question,
  async run({ question, options = [] }, { ask }) {
    const answer = await ask(question, options);
    return text(answer ?? "The user gave no answer. Use your own judgement, and say what you assumed.");
  },
});
