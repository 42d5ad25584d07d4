/** What `load_mcp_documentation` tells the model. A test runs the server in it. */
export const SERVER_GUIDE = `# Writing and adding an MCP server

Write one only if the user wants a lasting tool. Check first whether one exists: \`axle mcp search WORD\`.

## 1. Write it

In a folder of its own, run \`npm init -y && npm install @modelcontextprotocol/sdk zod\`. Then write server.mjs:

\`\`\`js
import { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import { StdioServerTransport } from "@modelcontextprotocol/sdk/server/stdio.js";
import { z } from "zod";

const server = new McpServer({ name: "words", version: "1.0.0" });

server.registerTool(
  "count_words",
  {
    description: "Count the words of a text.",
    inputSchema: { text: z.string() },
    annotations: { readOnlyHint: true },
  },
  async ({ text }) => ({ content: [{ type: "text", text: String(text.match(/\\S+/g)?.length ?? 0) }] }),
);

await server.connect(new StdioServerTransport());
\`\`\`

- Standard output carries the protocol. Log with console.error, never console.log.
- Set readOnlyHint only on a tool that changes nothing. Plan mode admits only those.
- To fail, throw an error that says what to do. A call may be silent for 60 seconds.
- It has no terminal and cannot prompt. Read keys from environment variables.

## 2. Add it

For the user, in every workspace: \`axle mcp add words -- node /absolute/path/server.mjs\`.
For a server on the web: \`axle mcp add NAME URL\`. If it wants OAuth, the user runs \`axle mcp login NAME\`.

For this project alone, add it to .mcp.json in the workspace's root, and keep the entries that are there:

\`\`\`json
{ "mcpServers": { "words": { "command": "node", "args": ["words/server.mjs"], "env": { "API_KEY": "\${WORDS_KEY:-}" } } } }
\`\`\`

That file counts once the user has reviewed it with \`axle trust\`. Ask them to; do not run that yourself.
A server gets only the keys that its "env" names. Never write a key into a file or ask for it in the chat:
the user saves it with \`axle auth set WORDS_KEY\`.

## 3. Check it

- \`axle mcp show words\` starts it and lists its tools, and \`axle mcp logs words\` shows what it logged.
- \`axle mcp call words count_words '{"text":"a b"}'\` tries a tool.

You get its tools by the user's next message at the latest. If the axle command is not installed, use .mcp.json.
`;
