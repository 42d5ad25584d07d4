import { Plus } from "lucide-react";
import { useState } from "react";
import { HOOK_EVENTS, type HookEvent } from "../../../protocol/hook-events.ts";
import type { HookInfo } from "../../../protocol/methods/hooks.ts";
import { useApp, useRequest } from "../app/hooks.ts";
import { useReloadOnFocus } from "../app/use-reload-on-focus.ts";
import { Button } from "../components/button.tsx";
import { SelectField } from "../components/fields.tsx";
import { ErrorNotice } from "../components/notice.tsx";
import { SwitchRow } from "../rules/switch-row.tsx";

const WHEN: Record<HookEvent, string> = {
  TaskStart: "When a task begins",
  TaskResume: "When a stopped or stored task goes on",
  UserPromptSubmit: "Before the model gets your message",
  PreToolUse: "Before each tool call, which it can block",
  PostToolUse: "After each tool call",
  PreCompact: "Before the conversation is compacted",
  TaskComplete: "When the agent has finished",
  TaskCancel: "When a turn is stopped",
};

const SCOPES = [
  { value: "workspace", label: "This workspace" },
  { value: "global", label: "Every workspace" },
];

export default function HooksScreen() {
  const app = useApp();
  const { data, error, reload } = useRequest("hook/list", {}, "config/changed");
  const [event, setEvent] = useState<HookEvent>("PreToolUse");
  const [scope, setScope] = useState<HookInfo["scope"]>("workspace");
  useReloadOnFocus(reload);

  async function change({ path }: HookInfo, enabled: boolean): Promise<void> {
    await app.attempt((client) => client.request("hook/switch", { path, enabled }));
    reload();
  }

  async function create(): Promise<void> {
    await app.attempt(async (client) => {
      const { path } = await client.request("hook/create", { event, scope });
      if (app.host.isEditor) app.host.post({ type: "openFile", path });
    });
    reload();
  }

  return (
    <>
      <section className="settings-section stack" aria-label="Hooks">
        <p className="muted">A hook is a program of yours that runs at one point of every task.</p>
        <ErrorNotice error={error} />
        {data && data.hooks.length > 0 && (
          <ul className="card card-list plain-list settings-list">
            {data.hooks.map((hook) => (
              <SwitchRow
                key={hook.path}
                {...hook}
                name={hook.event}
                badge={hook.scope}
                onSwitch={(enabled) => change(hook, enabled)}
              >
                <p>{WHEN[hook.event]}</p>
              </SwitchRow>
            ))}
          </ul>
        )}
      </section>
      <section className="settings-section stack" aria-label="New hook">
        <h2>New hook</h2>
        <SelectField
          label="Event"
          hint={WHEN[event]}
          value={event}
          options={HOOK_EVENTS.map((value) => ({ value, label: value }))}
          onChange={(value) => setEvent(value as HookEvent)}
        />
        <SelectField
          label="For"
          value={scope}
          options={SCOPES}
          onChange={(value) => setScope(value as HookInfo["scope"])}
        />
        <div>
          <Button icon={Plus} onClick={create}>
            Create
          </Button>
        </div>
      </section>
    </>
  );
}
