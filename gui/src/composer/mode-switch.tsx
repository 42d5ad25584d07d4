import { useApp, useAppState } from "../app/hooks.ts";
import { choose } from "./send.ts";

const MODES = [
  { mode: "plan", label: "Plan", title: "Axle reads and plans, and changes nothing" },
  { mode: "act", label: "Act", title: "Axle edits files and runs commands" },
] as const;

export function ModeSwitch() {
  const app = useApp();
  const current = useAppState((state) => state.view?.task.mode ?? state.mode);
  return (
    <fieldset className="mode-switch small" aria-label="Mode">
      {MODES.map(({ mode, label, title }) => (
        <button
          key={mode}
          type="button"
          title={title}
          aria-pressed={mode === current}
          onClick={() => choose(app, { mode })}
        >
          {label}
        </button>
      ))}
    </fieldset>
  );
}
