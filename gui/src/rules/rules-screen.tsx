import type { RuleInfo } from "../../../protocol/methods/rules.ts";
import { useApp, useAppState, useRequest } from "../app/hooks.ts";
import { useReloadOnFocus } from "../app/use-reload-on-focus.ts";
import { ErrorNotice } from "../components/notice.tsx";
import { SwitchRow } from "./switch-row.tsx";

const GROUPS: { kind: RuleInfo["kind"]; title: string; example: string }[] = [
  {
    kind: "rule",
    title: "Rules",
    example: "AGENTS.md or .axle/rules/NAME.md, or send /init to have Axle do it",
  },
  { kind: "skill", title: "Skills", example: ".axle/skills/NAME/SKILL.md" },
  { kind: "workflow", title: "Workflows", example: ".axle/workflows/NAME.md" },
];

export default function RulesScreen() {
  const app = useApp();
  const taskId = useAppState((state) => state.taskId);
  const { data, error, reload } = useRequest("rule/list", { taskId }, "config/changed", "task/listChanged");
  useReloadOnFocus(reload);

  async function change({ id }: RuleInfo, enabled: boolean): Promise<void> {
    await app.attempt((client) => client.request("rule/switch", { id, enabled }));
    reload();
  }

  if (!data) return <ErrorNotice error={error} />;
  return GROUPS.map(({ kind, title, example }) => {
    const rules = data.rules.filter((rule) => rule.kind === kind);
    return (
      <section key={kind} className="settings-section stack" aria-label={title}>
        <h2>{title}</h2>
        {rules.length === 0 ? (
          <p className="muted settings-text">None yet. Write {example}.</p>
        ) : (
          <ul className="card card-list plain-list settings-list">
            {rules.map((rule) => (
              <SwitchRow
                key={rule.id}
                {...rule}
                problem={rule.problem && `Left out: ${rule.problem}.`}
                badge={rule.active && "active"}
                onSwitch={(enabled) => change(rule, enabled)}
              >
                {rule.description && <p>{rule.description}</p>}
                {!rule.problem && <p>{[...new Set([rule.when, rule.active])].filter(Boolean).join(" · ")}</p>}
              </SwitchRow>
            ))}
          </ul>
        )}
      </section>
    );
  });
}
