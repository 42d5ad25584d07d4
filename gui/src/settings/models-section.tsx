import { ArrowDown, ArrowUp, Ellipsis, Pencil, PlugZap, Plus, Trash2 } from "lucide-react";
import { useRef, useState } from "react";
import type { Settings } from "../../../protocol/methods/config.ts";
import { urlOf } from "../../../protocol/model-draft.ts";
import { useApp, useRequest } from "../app/hooks.ts";
import { useAction } from "../app/use-action.ts";
import { Button, IconButton } from "../components/button.tsx";
import { ConfirmDialog } from "../components/dialog.tsx";
import { Menu, type MenuItem } from "../components/menu.tsx";
import { type Tested, TestOutcome } from "./connection-test.tsx";
import { ModelDialog } from "./model-dialog.tsx";
import type { ShownModel } from "./use-settings.ts";

const ORIGINS = { user: "", workspace: "from this workspace", discovered: "found, not saved" };

type Open = { type: "edit"; model?: ShownModel } | { type: "remove"; model: ShownModel };

export function ModelsSection({ settings: { models } }: { settings: Settings }) {
  const app = useApp();
  const addButton = useRef<HTMLButtonElement>(null);
  const providers = useRequest("model/providers", {}, "config/changed").data?.providers;
  const [open, setOpen] = useState<Open>();
  const close = () => setOpen(undefined);
  const own = models.filter(({ origin }) => origin === "user");
  const first = models.find(({ roles }) => roles.includes("chat"));

  function actionsFor(model: ShownModel): MenuItem[] {
    const { name, origin } = model;
    const edit = () => setOpen({ type: "edit", model });
    if (origin !== "user") return origin === "discovered" ? [{ label: "Save…", icon: Plus, run: edit }] : [];

    const at = own.indexOf(model);
    const moveBefore = (index: number) => () =>
      app.attempt((client) => client.request("config/moveModel", { name, before: own[index]?.name }));
    return [
      { label: "Edit…", icon: Pencil, run: edit },
      ...(at > 0 ? [{ label: "Move up", icon: ArrowUp, run: moveBefore(at - 1) }] : []),
      ...(at < own.length - 1 ? [{ label: "Move down", icon: ArrowDown, run: moveBefore(at + 2) }] : []),
      { label: "Remove…", icon: Trash2, danger: true, run: () => setOpen({ type: "remove", model }) },
    ];
  }

  async function remove({ name }: ShownModel): Promise<void> {
    close();
    // The button that had the focus goes with its row.
    if (await app.attempt((client) => client.request("config/removeModel", { name })))
      addButton.current?.focus();
  }

  return (
    <>
      <p className="muted">
        {models.length > 0 ? "New tasks use the first that can chat." : "There are none yet."}
      </p>
      {models.length > 0 && (
        <ul className="card card-list plain-list settings-list">
          {models.map((model) => (
            <ModelRow
              key={model.name}
              model={model}
              providerTitle={providers?.find(({ id }) => id === model.provider)?.title ?? model.provider}
              isDefault={model === first}
              actions={actionsFor(model)}
            />
          ))}
        </ul>
      )}
      <div>
        <Button ref={addButton} icon={Plus} onClick={() => setOpen({ type: "edit" })}>
          Add a model
        </Button>
      </div>
      {open?.type === "edit" && providers && (
        <ModelDialog providers={providers} original={open.model} onClose={close} />
      )}
      {open?.type === "remove" && (
        <ConfirmDialog
          title="Remove this model?"
          verb="Remove"
          danger
          onClose={close}
          onSubmit={() => remove(open.model)}
        >
          <p className="settings-text">
            “{open.model.name}” and its settings leave the config. Your tasks stay.
          </p>
        </ConfirmDialog>
      )}
    </>
  );
}

interface ModelRowProps {
  model: ShownModel;
  providerTitle: string;
  isDefault: boolean;
  actions: MenuItem[];
}

function ModelRow({ model, providerTitle, isDefault, actions }: ModelRowProps) {
  const test = useAction<Tested>();
  const { name, roles, origin, fault, apiBase } = model;
  const server = urlOf(apiBase)?.host ?? providerTitle;
  return (
    <li className="stack">
      <div className="row">
        <div className="grow">
          <p className="row">
            <strong className="truncate">{name}</strong>
            {isDefault && <span className="settings-badge small">default</span>}
          </p>
          <p className="muted small truncate">{[model.model, server].join(" · ")}</p>
          <p className="muted small">{[roles.join(", "), ORIGINS[origin]].filter(Boolean).join(" · ")}</p>
        </div>
        <IconButton
          icon={PlugZap}
          label={`Test ${name}`}
          onClick={() => test.run((client, signal) => client.request("model/test", { name }, signal))}
        />
        {actions.length > 0 && <Menu icon={Ellipsis} label={`Actions for ${name}`} items={actions} />}
      </div>
      {fault && <p className="danger small settings-text">{fault}</p>}
      <TestOutcome test={test} onDismiss={test.clear} />
    </li>
  );
}
