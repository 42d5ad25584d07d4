import { ShieldCheck, ShieldOff, ShieldQuestionMark } from "lucide-react";
import { useApp, useAppState, useRequest } from "../app/hooks.ts";
import { Menu } from "../components/menu.tsx";
import "./trust.css";

const LABELS = { ask: "Ask", auto: "Auto" };

/** Chooses the permission level of the turns that this window starts. */
export function LevelSwitch() {
  const app = useApp();
  const { data } = useRequest("permissions/read", {}, "config/changed");
  const current = useAppState((state) => state.permissions) ?? data?.level ?? "ask";
  // A turn keeps the level that it began with, and the switch must not seem to say otherwise.
  const isRunning = useAppState((state) => state.view?.task.status === "running");

  const details = {
    ask: "Asks before edits and commands",
    auto: data?.noSandbox
      ? `Edits freely. Commands ask, as there is no sandbox. ${data.noSandbox}`
      : "Edits freely, and runs commands in a sandbox",
  };
  const items = (["ask", "auto"] as const).map((level) => ({
    label: LABELS[level],
    detail: details[level],
    checked: level === current,
    run: () => app.update({ permissions: level }),
  }));
  const autoIcon = data?.noSandbox ? ShieldOff : ShieldCheck;

  return (
    <Menu
      label={`Permissions: ${LABELS[current]}`}
      className="level-switch small"
      icon={current === "auto" ? autoIcon : ShieldQuestionMark}
      disabled={isRunning}
      items={items}
    >
      <span>{LABELS[current]}</span>
    </Menu>
  );
}
