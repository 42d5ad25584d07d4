import { Boundary } from "../components/boundary.tsx";
import { ErrorNotice } from "../components/notice.tsx";
import { sections } from "./sections.ts";
import { useSettings } from "./use-settings.ts";
import "./settings.css";

export default function SettingsScreen() {
  const { data: settings, error } = useSettings();
  if (!settings) return <ErrorNotice error={error} />;

  return sections.map(({ title, Content }) => (
    <section key={title} className="settings-section stack" aria-label={title}>
      <h2>{title}</h2>
      <Boundary>
        <Content settings={settings} />
      </Boundary>
    </section>
  ));
}
