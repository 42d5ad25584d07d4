import type { Client } from "../../../protocol/client.ts";
import { messageOf } from "../../../protocol/errors.ts";
import type { Host } from "../host/host.ts";
import { followTheme } from "../theme/theme.ts";
import type { Download } from "./download.ts";
import type { ScreenName } from "./screens.ts";
import { type AppState, type Draft, EMPTY_DRAFT, initialState, isEmpty, NEW_TASK } from "./state.ts";
import { createStore } from "./store.ts";

/** The page's state, and the few changes to it that every part makes. */
export class App {
  readonly state = createStore(initialState);
  readonly scheme = followTheme(this.state);
  readonly downloads = { chat: createStore<Download>({}), embed: createStore<Download>({}) };
  /** Adds the page before the first item of the open task. */
  loadOlder = async (): Promise<void> => {};
  /** Attachments that the core is still making. */
  readonly attaching = new Set<Promise<boolean>>();
  private focusRequestsMet = 0;

  constructor(readonly host: Host) {}

  /** Throws while the core cannot be reached. */
  get client(): Client {
    const { client, lost } = this.state.get();
    if (!client || lost) throw new Error("Axle is not connected. Try again when it is back.");
    return client;
  }

  update(changes: Partial<AppState>): void {
    this.state.set({ ...this.state.get(), ...changes });
  }

  /** Runs what the user asked for, and shows the error if it fails. Resolves with whether it worked. */
  async attempt(action: (client: Client) => unknown): Promise<boolean> {
    try {
      await action(this.client);
      return true;
    } catch (error) {
      this.update({ error: messageOf(error) });
      return false;
    }
  }

  /** An `attempt` that the next message waits for. */
  async attach(action: (client: Client) => unknown): Promise<void> {
    const attempt = this.attempt(action);
    this.attaching.add(attempt);
    await attempt;
    this.attaching.delete(attempt);
  }

  show(screen: ScreenName, backTo: ScreenName = "chat"): void {
    this.update({ screen, backTo });
    if (screen === "chat") this.focusComposer();
  }

  /** Without an id, shows the start of a new task. The one that was open runs on. */
  openTask(taskId?: string): void {
    if (taskId !== this.state.get().taskId) {
      this.update({ taskId, view: undefined, viewError: undefined, error: undefined });
    }
    this.show("chat");
  }

  focusComposer(): void {
    this.update({ focusRequests: this.state.get().focusRequests + 1 });
  }

  /** True once for each request, however often the composer is made anew. */
  takeFocusRequest(count: number): boolean {
    const isNew = count > this.focusRequestsMet;
    this.focusRequestsMet = count;
    return isNew;
  }

  editDraft(change: (draft: Draft) => Partial<Draft>, key = this.state.get().taskId ?? NEW_TASK): void {
    const { [key]: before = EMPTY_DRAFT, ...others } = this.state.get().drafts;
    const draft = { ...before, ...change(before) };
    this.update({ drafts: isEmpty(draft) && draft.text === "" ? others : { ...others, [key]: draft } });
  }
}
