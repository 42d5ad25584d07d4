import type { RuleInfo } from "../../../protocol/methods/rules.ts";
import { useApp, useAppState, useRequest } from "../app/hooks.ts";
import { Notice } from "../components/notice.tsx";
import { SwitchRow } from "./switch-row.tsx";
import { useReloadOnFocus } from "./use-reload-on-focus.ts";

const GROUPS: { kind: RuleInfo["kind"]; title: string; example: string }[] = [
  { kind: "rule", title: "Rules", example: "AGENTS.md, or .axle/rules/NAME.md" },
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

  if (!data) return error && <Notice level="error">{error}</Notice>;
  return GROUPS.map(({ kind, title, example }) => {
    const rules = data.rules.filter((rule) => rule.kind === kind);
    return (
      <section key={kind} className="settings-section stack" aria-label={title}>
        <h2>{title}</h2>
        {rules.length === 0 ? (
          <p className="muted settings-text">None yet. Write {example}.</p>
        ) : (
          <ul className="plain-list card settings-list">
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
