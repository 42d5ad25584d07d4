import { z } from "zod";
import type { ContextChoice } from "../../protocol/methods/context.ts";
import { UserError } from "../errors.ts";
import { matchingChoices } from "./choices.ts";
import { commitNamed, gitIn, noRepository, patchOf } from "./git-patch.ts";
import { paramsOf } from "./params.ts";
import type { ContextProvider } from "./provider.ts";

const LIST_AGE_MS = 5000;
const LOG = ["log", "--no-show-signature", "--no-color", "--no-patch", "--encoding=UTF-8", "--date=short"];

async function recentCommits(root: string, count: number, signal: AbortSignal): Promise<ContextChoice[]> {
  const git = gitIn(root, signal);
  if ((await git("rev-parse", "--git-dir")) === undefined) throw noRepository(root);
  const log = (await git(...LOG, `--max-count=${count}`, "--format=%H%x00%s%x00%h, %an, %ad")) ?? "";
  return Array.from(log.matchAll(/^(\w+)\0(.*)\0(.*)$/gm), ([, id = "", title = "", description]) => ({
    id,
    title: title.slice(0, 200),
    description,
  }));
}

export const commit: ContextProvider = {
  name: "commit",
  title: "Commit",
  description: "A commit's message and changes",
  kind: "submenu",
  bare: () => "HEAD",

  async search(query, limit, { workspace, config, cached }) {
    const { Depth } = paramsOf(
      "commit",
      config,
      z.object({ Depth: z.int().min(1).max(10_000).default(500) }),
    );
    const all = await cached("commits", LIST_AGE_MS, (signal) =>
      recentCommits(workspace.root, Depth, signal),
    );
    return matchingChoices(all, query, limit);
  },

  async resolve(name, scope) {
    const { root } = scope.workspace;
    const git = gitIn(root, scope.signal);
    const id = await commitNamed(git, name);
    if (!id) throw new UserError("notFound", `There is no commit "${name.slice(0, 100)}" in ${root}.`);

    const patch = await patchOf(root, { from: await commitNamed(git, `${id}^`), to: id }, scope);
    const head = (await git(...LOG, "--max-count=1", "--format=commit %H%n%an, %ad%n%n%B", id, "--")) ?? "";
    return [{ name: `Commit ${id.slice(0, 7)}`, description: head.split("\n")[3], content: head + patch }];
  },
};
