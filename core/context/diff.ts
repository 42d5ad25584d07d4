import { basename, join } from "node:path";
import { UserError } from "../errors.ts";
import { printableName } from "../workspace/list-names.ts";
import { isWithheld, smallText } from "./attach-file.ts";
import { commitNamed, type GitScope, gitIn, noRepository, patchOf } from "./git-patch.ts";
import type { ContextProvider } from "./provider.ts";

const MAX_NEW_FILES = 100;
const MAX_NEW_CHARACTERS = 40_000;

async function newFiles(root: string, names: string[], scope: GitScope): Promise<string> {
  const shown = names
    .slice(0, MAX_NEW_FILES)
    .filter((name) => !isWithheld(join(root, name), scope.workspace));
  let room = MAX_NEW_CHARACTERS;
  let output = "";
  for (const name of shown) {
    const text = await smallText(join(root, name), room, scope);
    room -= text?.length ?? 0;
    const lines =
      text === undefined ? "[Large, or not text.]" : `+${text.trimEnd().replace(/\r\n?|\n/g, "\n+")}`;
    output += `--- /dev/null\n+++ b/${printableName(name)} (untracked)\n${lines}\n`;
  }
  return names.length > shown.length
    ? `${output}[Untracked files that are left out: ${names.length - shown.length}]\n`
    : output;
}

/** How the working tree, with its new files, differs from a commit or from `HEAD`. Undefined outside a repository. */
export async function changesIn(root: string, scope: GitScope, from?: string): Promise<string | undefined> {
  const git = gitIn(root, scope.signal);
  const untracked = await git("ls-files", "--others", "--exclude-standard", "-z");
  if (untracked === undefined) return undefined;
  const patch = await patchOf(root, { from: from ?? (await commitNamed(git, "HEAD")) }, scope);
  return patch + (await newFiles(root, untracked.split("\0").filter(Boolean), scope));
}

export const diff: ContextProvider = {
  name: "diff",
  title: "Git diff",
  description: "The changes that are not committed yet",
  kind: "normal",

  async resolve(scope) {
    const { root, roots } = scope.workspace;
    const changes = await Promise.all(roots.map((each) => changesIn(each, scope)));
    if (changes.every((each) => each === undefined)) throw noRepository(root);

    const items = roots.flatMap((each, at) => {
      const name = roots.length > 1 ? `Git diff of ${basename(each)}` : "Git diff";
      return changes[at] ? [{ name, content: changes[at] }] : [];
    });
    if (items.length === 0)
      throw new UserError("notFound", "Every change is committed. Use @commit for those.");
    return items;
  },
};
