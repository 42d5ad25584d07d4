import { X } from "lucide-react";
import { type FormEvent, type Ref, useEffect, useRef, useState } from "react";
import { messageOf } from "../../../protocol/errors.ts";
import type { Settings } from "../../../protocol/methods/config.ts";
import type { Params } from "../../../protocol/methods.ts";
import { useApp, useClient, useRequest } from "../app/hooks.ts";
import { Button, IconButton } from "../components/button.tsx";
import { Checkbox, SelectField, TextField } from "../components/fields.tsx";
import { Notice } from "../components/notice.tsx";
import { SavedRules } from "../trust/saved-rules.tsx";

type List = "allow" | "ask" | "deny";

const LISTS: { value: List; label: string }[] = [
  { value: "allow", label: "Allow" },
  { value: "ask", label: "Ask" },
  { value: "deny", label: "Deny" },
];
const LEVELS = [
  { value: "ask", label: "Ask", hint: "Reads run. Edits and other commands wait for you." },
  { value: "auto", label: "Auto", hint: "Edits in the workspace run, and commands run in the sandbox." },
] as const;

export function PermissionsSection({
  settings: { permissions, effectivePermissions },
}: {
  settings: Settings;
}) {
  const app = useApp();
  const noSandbox = useRequest("permissions/read", {}).data?.noSandbox;
  const ruleField = useRef<HTMLInputElement>(null);
  // Shown at once, so that the arrow keys do not wait for the save.
  const [level, setLevel] = useState(permissions.level);
  useEffect(() => setLevel(permissions.level), [permissions.level]);

  const change = (params: Params<"config/changePermissions">) =>
    app.attempt((client) => client.request("config/changePermissions", params));
  async function choose(value: typeof level): Promise<void> {
    setLevel(value);
    if (!(await change({ level: value }))) setLevel(permissions.level);
  }
  async function remove(list: List, rule: string): Promise<void> {
    if (await change({ remove: { list, rule } })) ruleField.current?.focus();
  }
  const rules = LISTS.flatMap(({ value: list, label }) =>
    [...new Set(effectivePermissions[list])].map((rule) => ({ list, label, rule })),
  );

  return (
    <>
      <fieldset className="settings-group stack">
        <legend className="screen-reader-only">Level</legend>
        {LEVELS.map(({ value, label, hint }) => (
          <Checkbox
            key={value}
            type="radio"
            name="level"
            label={label}
            hint={hint}
            checked={level === value}
            onChange={() => choose(value)}
          />
        ))}
      </fieldset>
      {effectivePermissions.level !== permissions.level && (
        <Notice level="info">
          This workspace's own config sets the level to “{effectivePermissions.level}”.
        </Notice>
      )}
      {level === "auto" && noSandbox && (
        <Notice level="warning">There is no sandbox here, so commands still ask. {noSandbox}</Notice>
      )}
      {rules.length > 0 && (
        <ul className="card card-list plain-list settings-list" aria-label="Rules">
          {rules.map(({ list, label, rule }) => (
            <li key={`${list} ${rule}`} className="row settings-rule">
              <span className={list === "deny" ? "small danger" : "small muted"}>{label}</span>
              <code className="grow settings-text">{rule}</code>
              {permissions[list].includes(rule) ? (
                <IconButton
                  icon={X}
                  label={`Remove ${list} rule ${rule}`}
                  onClick={() => remove(list, rule)}
                />
              ) : (
                <span className="small muted">workspace</span>
              )}
            </li>
          ))}
        </ul>
      )}
      <NewRule field={ruleField} />
      <SavedRules />
    </>
  );
}

function NewRule({ field }: { field: Ref<HTMLInputElement> }) {
  const client = useClient();
  const [list, setList] = useState<List>("allow");
  const [{ rule, error }, setRule] = useState<{ rule: string; error?: string }>({ rule: "" });

  async function add(event: FormEvent): Promise<void> {
    event.preventDefault();
    await client.request("config/changePermissions", { add: { list, rule } }).then(
      () => setRule((now) => (now.rule === rule ? { rule: "" } : now)),
      (thrown) => setRule({ rule, error: messageOf(thrown) }),
    );
  }

  return (
    <form className="settings-new-rule" onSubmit={add}>
      <TextField
        ref={field}
        label="New rule"
        required
        placeholder="execute_command(npm test*)"
        hint="A tool, with a pattern if you like. Deny holds at every level."
        value={rule}
        error={error}
        onChange={(value) => setRule({ rule: value })}
      />
      <div className="settings-with-button">
        <SelectField
          label="Effect"
          value={list}
          options={LISTS}
          onChange={(value) => setList(value as List)}
        />
        <Button type="submit">Add rule</Button>
      </div>
    </form>
  );
}
