import { createStore, type Store } from "../app/store.ts";

export const themeChoices = { system: "Automatic", light: "Light", dark: "Dark", contrast: "High contrast" };
export type ThemeChoice = keyof typeof themeChoices;
export type Scheme = "light" | "dark";

/** Keeps the root's `data-scheme` and `data-contrast` in step with the editor, the user's choice or the system. */
export function followTheme(state: Store<{ theme: ThemeChoice }>): Store<Scheme> {
  const scheme = createStore<Scheme>("light");
  const prefersDark = matchMedia("(prefers-color-scheme: dark)");
  const prefersContrast = matchMedia("(prefers-contrast: more)");

  function apply(): void {
    const { theme } = state.get();
    // VS Code names its kind of theme in a class of the body. Other hosts set the same class.
    const editor = document.body.className.match(/vscode-(light|dark|high-contrast\S*)/g)?.join();
    const chosenDark = theme === "dark" || (theme !== "light" && prefersDark.matches);
    const chosenContrast = theme === "contrast" || (theme === "system" && prefersContrast.matches);

    const next = (editor ? !editor.includes("light") : chosenDark) ? "dark" : "light";
    const contrast = (editor ? editor.includes("contrast") : chosenContrast) ? "more" : "normal";
    const { dataset } = document.documentElement;
    if (dataset.scheme !== next || dataset.contrast !== contrast) {
      Object.assign(dataset, { scheme: next, contrast });
    }
    scheme.set(next);
  }

  state.subscribe(apply);
  prefersDark.addEventListener("change", apply);
  prefersContrast.addEventListener("change", apply);
  new MutationObserver(apply).observe(document.body, { attributeFilter: ["class"] });
  apply();
  return scheme;
}
