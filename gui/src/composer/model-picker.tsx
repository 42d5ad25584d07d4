import { ChevronDown, Settings } from "lucide-react";
import { useEffect } from "react";
import { useApp, useAppState, useRequest } from "../app/hooks.ts";
import { Icon } from "../components/icon.tsx";
import { Menu } from "../components/menu.tsx";
import { choose } from "./send.ts";
import { MODEL_PICKER_ID } from "./slash-commands.ts";

export function ModelPicker() {
  const app = useApp();
  const { data } = useRequest("model/list", {}, "config/changed");
  const remembered = useAppState((state) => state.model);
  const chosen = useAppState((state) => (state.view ? state.view.task.model : state.model));
  const mode = useAppState((state) => state.view?.task.mode ?? state.mode);
  const current = chosen ?? data?.modeModels[mode] ?? data?.defaultModel;
  const models = data?.models.filter(({ roles }) => roles.includes("chat")) ?? [];

  // A model that has left the config must not keep new tasks from starting.
  const isGone =
    data !== undefined && remembered !== undefined && !models.some(({ name }) => name === remembered);
  useEffect(() => {
    if (isGone) app.update({ model: undefined });
  }, [app, isGone]);

  const items = models.map(({ name, provider, model }) => ({
    label: name,
    detail: `${provider} · ${model}`,
    checked: name === current,
    run: () => choose(app, { model: name }).then(() => app.focusComposer()),
  }));
  return (
    <Menu
      id={MODEL_PICKER_ID}
      label={`Model: ${current ?? "none"}`}
      className="model-picker small"
      items={[...items, { label: "Set up models", icon: Settings, run: () => app.show("settings") }]}
    >
      <span className="truncate">{current ?? (data ? "No model" : "Model")}</span>
      <Icon of={ChevronDown} />
    </Menu>
  );
}
