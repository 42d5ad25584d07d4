import type { LoadedConfig } from "../../config/load-config.ts";
import { UserError } from "../../errors.ts";
import type { Finish, Model, ModelRequest } from "../../models/model.ts";
import { ContextOverflowError } from "../../models/model-errors.ts";
import type { TaskFiles } from "../../workspace/task-files.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import type { Extension } from "../extension.ts";
import type { History } from "../history.ts";
import type { TaskLog } from "../task-log.ts";
import type { Cause } from "./compact.ts";
import type { ContextWindow } from "./context-window.ts";

/** Each refusal halves the guess at worst, so this reaches from any real window down to the smallest. */
const MAX_REFUSALS = 10;

export interface CompactorParts {
  window: ContextWindow;
  history: History;
  log: TaskLog;
  files: TaskFiles;
  workspace: Workspace;
  config: LoadedConfig;
  extensions: readonly Extension[];
  signal: AbortSignal;
}

export interface Compactor {
  /** Calls `send` once the request fits, and again after each refusal for its length. */
  fit(model: Model, request: ModelRequest, send: () => Promise<Finish>): Promise<Finish>;
  /** Does what the user asked for with `task/compact`, if they did. */
  compactIfAsked(model: Model, request: ModelRequest): Promise<void>;
  resultLength: ContextWindow["resultLength"];
}

/** Keeps a turn's requests inside the window. All but the measuring loads when a window first fills. */
export function createCompactor(parts: CompactorParts): Compactor {
  const { window, log } = parts;
  window.newTurn();

  async function compact(model: Model, request: ModelRequest, cause: Cause): Promise<boolean> {
    const shortened = await (await import("./compact.ts")).compact(parts, model, request, cause);
    // What was dropped is old, and the collector lets the heap double before it looks at old objects.
    if (shortened) Bun.gc(true);
    return shortened;
  }

  async function compactIfAsked(model: Model, request: ModelRequest): Promise<void> {
    const { asked } = window;
    window.asked = undefined;
    if (asked && !(await compact(model, request, { type: "asked", ...asked })))
      log.notice("info", "There is too little here to compact.");
  }

  return {
    compactIfAsked,
    resultLength: (model, request, calls) => window.resultLength(model, request, calls),

    async fit(model, request, send) {
      if (window.asked) await compactIfAsked(model, request);
      if (window.isFull(model, request)) await compact(model, request, { type: "full" });

      for (let refusals = 1; ; refusals++) {
        try {
          window.sending(request);
          const reply = await send();
          window.accepted(model, reply);
          return reply;
        } catch (error) {
          if (!(error instanceof ContextOverflowError)) throw error;
          const { statedWindow } = await import("./stated-window.ts");
          window.refused(model, statedWindow(error.message));
          if (refusals < MAX_REFUSALS && (await compact(model, request, { type: "refused" }))) continue;

          window.forgetGuess(model);
          const why = "Compacting cannot help: the instructions and your message alone are too long.";
          throw new UserError("model", `${error.message} ${why}`, { cause: error });
        }
      }
    },
  };
}
