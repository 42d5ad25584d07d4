// Adds @commits to the chat. Copy this file to ~/.axle/config.ts.
import type { ContextProvider } from "@axle/sdk";

const commits: ContextProvider = {
  title: "commits",
  displayTitle: "Recent commits",
  description: "The messages of the last ten commits",
  async getContextItems(_query, { ide }) {
    const [log] = await ide.subprocess("git log -10 --stat");
    return [{ name: "Recent commits", content: log }];
  },
};

export function modifyConfig(config: { contextProviders: ContextProvider[] }) {
  config.contextProviders.push(commits);
  return config;
}
