import { type ThemeChoice, themeChoices } from "../theme/theme.ts";
import type { App } from "./app.ts";
import { type AppState, type Draft, initialState, type KeptState } from "./state.ts";

const VERSION = 1;
const MAX_WORKSPACES = 10;
/** Up to this size the state is saved at every key, because a hidden panel is destroyed without warning. */
const SMALL_STATE = 100_000;
const LARGE_STATE_DELAY_MS = 400;
/** Browsers store about five million characters for a site. */
const MAX_STATE = 4_000_000;

interface Saved {
  version: typeof VERSION;
  theme: ThemeChoice;
  /** By first root, the latest first: one port serves different folders on different days. */
  workspaces: Record<string, KeptState>;
}

function isDraft(value: Partial<Draft> | null): boolean {
  return typeof value?.text === "string" && Array.isArray(value.context) && Array.isArray(value.images);
}

function keptOf({ taskId, drafts, prompts, mode, model, permissions }: KeptState): KeptState {
  return { taskId, drafts, prompts, mode, model, permissions };
}

/** A damaged state, or one of another version, is as good as none. */
function parse(text: string | undefined): Saved | undefined {
  try {
    const saved: Saved = JSON.parse(text ?? "");
    const isSound = Object.values(saved.workspaces).every(
      ({ drafts, prompts }) => Object.values(drafts).every(isDraft) && Array.isArray(prompts),
    );
    return saved.version === VERSION && saved.theme in themeChoices && isSound ? saved : undefined;
  } catch {
    return undefined;
  }
}

/** What was typed matters most, so attachments go first when there is no room. */
function serialize(saved: Saved): string {
  const without = (...keys: string[]): string =>
    JSON.stringify(saved, (key, value) => (keys.includes(key) ? [] : value));

  let text = JSON.stringify(saved);
  if (text.length > MAX_STATE) text = without("images");
  return text.length > MAX_STATE ? without("images", "context", "prompts") : text;
}

/** Has the host save what should outlive the page. Returns what turns a saved state into changes to the app's. */
export function keepState(app: App): (text: string | undefined, root: string) => Partial<AppState> {
  let workspaces: Saved["workspaces"] = {};
  let root: string | undefined;
  let seen: unknown[] = [];
  let size = 0;
  let timer: number | undefined;

  function save(): void {
    clearTimeout(timer);
    timer = undefined;
    if (root === undefined) return;

    const state = app.state.get();
    const others = Object.entries(workspaces).filter(([other]) => other !== root);
    workspaces = { [root]: keptOf(state), ...Object.fromEntries(others.slice(0, MAX_WORKSPACES - 1)) };
    const text = serialize({ version: VERSION, theme: state.theme, workspaces });
    size = text.length;
    app.host.post({ type: "saveState", state: text });
  }

  app.state.subscribe(() => {
    const state = app.state.get();
    const now = [state.theme, ...Object.values(keptOf(state))];
    if (now.every((value, at) => value === seen[at])) return;
    seen = now;
    if (size < SMALL_STATE) save();
    else timer ??= window.setTimeout(save, LARGE_STATE_DELAY_MS);
  });
  for (const name of ["pagehide", "blur"]) window.addEventListener(name, () => timer && save());

  return (text, newRoot) => {
    // After a reconnection the page knows better than the host.
    if (newRoot === root) return {};

    const saved = root === undefined ? parse(text) : undefined;
    if (timer) save();
    root = newRoot;
    workspaces = saved?.workspaces ?? workspaces;
    const theme = saved?.theme ?? app.state.get().theme;
    return { ...keptOf(workspaces[root] ?? initialState), theme, view: undefined };
  };
}
