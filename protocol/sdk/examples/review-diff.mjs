// git diff | node review-diff.mjs
// Prints what the model finds, and exits with 1 if it finds anything.
import { text } from "node:stream/consumers";
import { createTool, startAxle } from "@axle/sdk";

const report = createTool({
  name: "report_problem",
  description: "Report one defect in the diff.",
  inputSchema: {
    type: "object",
    properties: { path: { type: "string" }, line: { type: "integer" }, problem: { type: "string" } },
    required: ["path", "line", "problem"],
  },
  readOnly: true,

  /** @param {{ path: string, line: number, problem: string }} input */
  execute({ path, line, problem }) {
    console.log(`${path}:${line}: ${problem}`);
    process.exitCode = 1;
  },
});

const diff = await text(process.stdin);
const axle = await startAxle();
try {
  const run = axle.run("Review this diff.", {
    systemPrompt: "You review code. Read what a change touches, and report each real defect. Ignore style.",
    mode: "plan",
    context: [{ name: "diff", content: diff }],
    tools: [report],
    onApproval: ({ tool }) => (tool === report.name ? "allow" : "deny"),
  });
  for await (const event of run) {
    if (event.type === "item.completed" && event.item.type === "message") console.error(event.item.text);
  }
  const { status, error } = await run.result;
  if (status !== "done") throw new Error(error ?? status);
} finally {
  await axle.close();
}
