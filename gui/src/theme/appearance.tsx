import { useApp, useAppState } from "../app/hooks.ts";
import { SelectField } from "../components/fields.tsx";
import { type ThemeChoice, themeChoices } from "./theme.ts";

export function Appearance() {
  const app = useApp();
  const theme = useAppState((state) => state.theme);
  if (app.host.isEditor) return <p className="muted">Colours and fonts follow the editor's theme.</p>;

  return (
    <SelectField
      label="Theme"
      value={theme}
      options={Object.entries(themeChoices).map(([value, label]) => ({ value, label }))}
      onChange={(value) => app.update({ theme: value as ThemeChoice })}
    />
  );
}
