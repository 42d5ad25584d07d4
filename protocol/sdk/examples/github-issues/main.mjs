// node main.mjs OWNER/NAME
import { fileURLToPath } from "node:url";
import { startAxle } from "@axle/sdk";

const axle = await startAxle();
try {
  const { text, error } = await axle.run(`Which open issue of ${process.argv[2]} should I fix first?`, {
    plugins: [fileURLToPath(new URL("plugin.mjs", import.meta.url))],
    onApproval: ({ tool }) => (tool === "list_github_issues" ? "allow" : "deny"),
  }).result;
  console.log(error ?? text);
} finally {
  await axle.close();
}
