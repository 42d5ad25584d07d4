// Lets the model read a repository's issues. To keep it: axle plugin install plugin.mjs
import { createTool } from "@axle/sdk";

const { GITHUB_API_URL = "https://api.github.com", GITHUB_TOKEN } = process.env;

const listIssues = createTool({
  name: "list_github_issues",
  description: "List the newest open issues of a GitHub repository.",
  inputSchema: {
    type: "object",
    properties: { repository: { type: "string", description: "owner/name", pattern: "^[\\w-]+/[\\w.-]+$" } },
    required: ["repository"],
  },
  readOnly: true,

  /** @param {{ repository: string }} input */
  async execute({ repository }, { signal }) {
    const response = await fetch(`${GITHUB_API_URL}/repos/${repository}/issues`, {
      headers: GITHUB_TOKEN ? { authorization: `Bearer ${GITHUB_TOKEN}` } : {},
      signal,
    });
    if (!response.ok) throw new Error(`GitHub answered ${response.status}`);

    const issues = /** @type {{ number: number, title: string, pull_request?: object }[]} */ (
      await response.json()
    );
    // GitHub lists pull requests among the issues.
    return issues.filter((issue) => !issue.pull_request).map(({ number, title }) => ({ number, title }));
  },
});

/** @type {import("@axle/sdk").Plugin} */
export default { name: "github-issues", setup: (api) => api.registerTool(listIssues) };
