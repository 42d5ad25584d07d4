import { mergePaths, readLoginPath } from "./login-path.ts";

export type Environment = Record<string, string>;

/** The core's token, and what steers its runtime. `BUN_INSTALL` and the like are the user's, and stay. */
const PRIVATE =
  /^(AXLE_TOKEN|BUN_(BE_BUN|OPTIONS|(INSPECT|INTERNAL|DEBUG|JSC|FEATURE_FLAG).*)|NODE_CHANNEL_.*|ELECTRON_RUN_AS_NODE)$/i;

/** Keeps programs from waiting for a person who may not be there. */
export const NO_PAGER_OR_EDITOR: Environment = {
  PAGER: "cat",
  GIT_PAGER: "cat",
  GH_PAGER: "cat",
  MANPAGER: "cat",
  SYSTEMD_PAGER: "cat",
  AWS_PAGER: "",
  EDITOR: "false",
  VISUAL: "false",
  // Git then keeps a prepared message (`rebase --continue`) and refuses an empty one.
  GIT_EDITOR: "true",
  GIT_SEQUENCE_EDITOR: "true",
};

export const NO_TERMINAL: Environment = {
  TERM: "dumb",
  GIT_TERMINAL_PROMPT: "0",
  // Python holds back what it prints to a pipe, so a server would seem never to start.
  PYTHONUNBUFFERED: "1",
};

export function withoutPrivate(env: NodeJS.ProcessEnv): Environment {
  const kept: Environment = {};
  for (const [name, value] of Object.entries(env)) {
    if (value !== undefined && !PRIVATE.test(name)) kept[name] = value;
  }
  return kept;
}

let loginPath: Promise<string | undefined> | undefined;

/** The environment for any program that the core starts. The first call asks the login shell. */
export async function childEnvironment(): Promise<Environment> {
  const env = withoutPrivate(process.env);
  loginPath ??= readLoginPath(env);
  const login = await loginPath;
  return login ? { ...env, PATH: mergePaths(env.PATH ?? "", login) } : env;
}
