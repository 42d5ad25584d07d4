import { readFileSync } from "node:fs";
import { join } from "node:path";
import { copySampleProject, sampleFix } from "../testing/sample-project.ts";
import type { Reply, Script } from "../testing/scripted-model.ts";

export const DEMO_MODEL = "Scripted demo";

const OPENING =
  "**This is a scripted demo.** Whatever you type, I mend the sample shop; the commands and edits are real. " +
  "First, the tests.";

const SUMMARY = String.raw`All three tests pass. ${"`total`"} now counts **every unit** in the cart:

$$\text{total} = \sum_i \text{price}_i \times \text{quantity}_i$$

${"```"}js
total([{ price: 250, quantity: 3 }]); // 750, where it was 250
${"```"}

${"```"}mermaid
flowchart LR
  Item --> Line[price × quantity] --> Total
${"```"}

| Cart | Before | After |
| --- | ---: | ---: |
| 3 × $2.50 | $2.50 | $7.50 |
| Empty | $0.00 | $0.00 |`;

const NOT_FIXED = "The edit was not made, and a script cannot adapt. Start a new task to see it through.";
const OVER = "The script ends here. Start a new task to see it again, or use `npm start` with a real model.";

/** The tests' fix of the sample project in `folder`, with an ending that shows what Markdown can hold. */
export function demoScript(folder: string, delayMs?: number): Script {
  const steps = sampleFix.slice(0, -1);

  function replyAt(step: number): Reply {
    if (step === 0) copySampleProject(folder);
    const reply = steps[step];
    if (reply) return step === 0 && typeof reply !== "string" ? { ...reply, text: OPENING } : reply;
    if (step > steps.length) return OVER;
    return readFileSync(join(folder, "src", "cart.js"), "utf8").includes("* item.quantity")
      ? SUMMARY
      : NOT_FIXED;
  }

  return ({ body }) => {
    const reply = replyAt(body.messages.filter(({ role }) => role === "assistant").length);
    return { ...(typeof reply === "string" ? { text: reply } : reply), delayMs };
  };
}
