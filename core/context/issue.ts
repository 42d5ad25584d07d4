import { z } from "zod";
import { UserError } from "../errors.ts";
import { requestJson } from "../web/request-json.ts";
import { matchingChoices } from "./choices.ts";
import { gitIn } from "./git-patch.ts";
import { Address, paramsOf } from "./params.ts";
import type { ContextProvider, ContextScope } from "./provider.ts";

const LIST_AGE_MS = 60_000;
const ADVICE = {
  401: "Check githubToken.",
  403: "The rate limit may be reached. Set githubToken, or wait.",
  404: "A private repository needs a githubToken that can read it.",
};

const Name = z.string().regex(/^(?!\.+$)[\w.-]+$/);
const Params = z.object({
  repos: z
    .array(z.object({ owner: Name, repo: Name, type: z.enum(["open", "closed", "all"]).optional() }))
    .default([]),
  githubToken: z.string().optional(),
  domain: z
    .string()
    .regex(/^[\w.:-]+$/)
    .optional(),
  apiBase: Address.optional(),
});

const Post = z.object({ body: z.string().nullish(), user: z.object({ login: z.string() }).nullish() });
const Issue = Post.extend({
  number: z.int(),
  title: z.string(),
  state: z.string(),
  comments: z.int().default(0),
});

async function get<Value>(path: string, schema: z.ZodType<Value>, scope: ContextScope): Promise<Value> {
  const { githubToken, domain, apiBase } = paramsOf("issue", scope.config, Params);
  const base =
    apiBase?.replace(/\/$/, "") ?? (domain ? `https://${domain}/api/v3` : "https://api.github.com");
  return requestJson(new URL(`${base}/repos/${path}`), schema, {
    fetch: await scope.openFetch(),
    signal: scope.signal,
    headers: {
      accept: "application/vnd.github+json",
      ...(githubToken && { authorization: `Bearer ${githubToken}` }),
    },
    advice: ADVICE,
  });
}

async function repositories({ config, workspace, signal }: ContextScope) {
  const { repos, domain = "github.com" } = paramsOf("issue", config, Params);
  if (repos.length > 0) return repos.map(({ owner, repo, type }) => ({ name: `${owner}/${repo}`, type }));

  const origin = (await gitIn(workspace.root, signal)("config", "--get", "remote.origin.url")) ?? "";
  const [, host, name] = /([\w.-]+)[:/]([\w-]+\/[\w.-]+?)(\.git)?\/?$/.exec(origin.trim()) ?? [];
  if (name && host === domain) return [{ name, type: undefined }];
  throw new UserError(
    "config",
    `The origin is not on ${domain}. List repos under the context provider "issue".`,
  );
}

export const issue: ContextProvider = {
  name: "issue",
  title: "GitHub issue",
  description: "An issue or pull request, with its comments",
  kind: "submenu",

  async search(query, limit, scope) {
    const repos = await repositories(scope);
    const lists = repos.map(({ name, type = "open" }) =>
      scope.cached(`issues ${name} ${type}`, LIST_AGE_MS, async (signal) => {
        const issues = await get(`${name}/issues?state=${type}&per_page=100`, z.array(Issue), {
          ...scope,
          signal,
        });
        return issues.map(({ number, title }) => ({
          id: `${name}#${number}`,
          title,
          description: `${name}#${number}`,
        }));
      }),
    );
    const found = matchingChoices((await Promise.all(lists)).flat(), query, Infinity);

    // The list has only the newest, so any other is reached by its number.
    const number = /^#?(\d+)$/.exec(query)?.[1];
    const unlisted = repos
      .map(({ name }) => `${name}#${number}`)
      .filter((id) => number && !found.some((choice) => choice.id === id));
    return [...found, ...unlisted.map((id) => ({ id, title: id }))].slice(0, limit);
  },

  async resolve(id, scope) {
    const [, named, number] = /^(?:([\w-]+\/(?!\.+#)[\w.-]+)#|#?)(\d+)$/.exec(id) ?? [];
    if (!number) throw new UserError("usage", "Name an issue by its number, or as owner/repo#12.");
    const name = named ?? (await repositories(scope))[0]?.name;

    const found = await get(`${name}/issues/${number}`, Issue, scope);
    const comments =
      found.comments > 0
        ? await get(`${name}/issues/${number}/comments?per_page=100`, z.array(Post), scope)
        : [];
    const content = [
      `# ${found.title} (${name}#${number}, ${found.state})`,
      ...[found, ...comments].map(
        ({ user, body }) => `${user?.login ?? "A deleted user"} wrote:\n${body ?? ""}`,
      ),
      ...(found.comments > comments.length
        ? [`[${found.comments - comments.length} later comments are left out.]`]
        : []),
    ];
    return [
      { name: `#${number} ${found.title}`, description: `${name}#${number}`, content: content.join("\n\n") },
    ];
  },
};
