import { useApp, useRequest } from "../app/hooks.ts";
import { CONFIRM_KEY } from "../composer/message-box.tsx";
import { slashCommands } from "../composer/slash-commands.ts";
import "./help.css";

const KEYS: [key: string, meaning: string][] = [
  ["Enter", "Send. While Axle works, the message waits for its next step."],
  ["Shift+Enter", "Start a new line"],
  ["Esc", "Close a list, or stop Axle"],
  ["↑ ↓", "Go through earlier prompts"],
  [CONFIRM_KEY, "From an empty box, allow what waits for approval"],
  ["Shift+Tab", "Go from the message to an approval or a question"],
  ["@", "Add a file or other context"],
];

export function HelpScreen() {
  const prompts = useRequest("prompt/list", {}, "config/changed").data?.prompts ?? [];
  const { isEditor } = useApp().host;
  const own = slashCommands.filter(({ needsEditor }) => isEditor || !needsEditor);
  const commands = [...own, ...prompts].map(({ name, description }) => [`/${name}`, description]);
  return Object.entries({ Keys: KEYS, Commands: commands }).map(([title, rows]) => (
    <section key={title} className="help">
      <h2>{title}</h2>
      <dl>
        {rows.map(([key, meaning]) => (
          <div key={key}>
            <dt>
              <kbd>{key}</kbd>
            </dt>
            <dd>{meaning}</dd>
          </div>
        ))}
      </dl>
    </section>
  ));
}
