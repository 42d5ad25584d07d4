import { Boundary } from "../components/boundary.tsx";
import { Notice } from "../components/notice.tsx";
import { sections } from "./sections.ts";
import { useSettings } from "./use-settings.ts";
import "./settings.css";

export default function SettingsScreen() {
  const { data: settings, error } = useSettings();
  if (!settings) return error && <Notice level="error">{error}</Notice>;

  return sections.map(({ title, Content }) => (
    <section key={title} className="settings-section stack" aria-label={title}>
      <h2>{title}</h2>
      <Boundary>
        <Content settings={settings} />
      </Boundary>
    </section>
  ));
}
