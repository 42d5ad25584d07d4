import type { Browser, Locator, Page } from "playwright-core";
import type { CodeServer } from "./code-server.ts";

/** Generous, as VS Code is slow on a busy machine. Nothing waits this long unless a test is failing. */
export const PATIENCE_MS = 45_000;

/** One VS Code window, driven as a person would. */
export class EditorWindow {
  private constructor(readonly page: Page) {}

  /** `path` is a folder or a `.code-workspace` file. Without one, the window is empty. */
  static async open(browser: Browser, server: CodeServer, path?: string): Promise<EditorWindow> {
    const context = await browser.newContext({ viewport: { width: 1280, height: 800 } });
    context.setDefaultTimeout(PATIENCE_MS);
    const window = new EditorWindow(await context.newPage());
    window.page.on("dialog", (dialog) => void dialog.accept());
    await window.goTo(server, path);
    return window;
  }

  /** The GUI in the sidebar, or whichever webview opened first. */
  get gui() {
    return this.webview(0);
  }

  get editor(): Locator {
    return this.page.locator(".editor-group-container.active .editor-instance");
  }

  get terminal(): Locator {
    return this.page.locator(".terminal-wrapper.active .xterm-rows");
  }

  get activeTab(): Locator {
    return this.page.locator(".editor-group-container.active .tab.active");
  }

  webview(index: number) {
    return this.page.locator("iframe.webview").nth(index).contentFrame().frameLocator("#active-frame");
  }

  async goTo(server: CodeServer, path?: string): Promise<void> {
    const key = path?.endsWith(".code-workspace") ? "workspace" : "folder";
    await this.page.goto(`${server.url}?${path ? `${key}=${encodeURIComponent(path)}` : "ew=true"}`);
    // A view that opens while the layout is still being restored is put away again.
    await this.page.waitForFunction('performance.getEntriesByName("code/LifecyclePhase/Eventually").length');
    await this.axleIcon.waitFor();
  }

  async reload(): Promise<void> {
    await Promise.all([this.page.waitForEvent("load"), this.command("Developer: Reload Window")]);
    await this.axleIcon.waitFor();
  }

  /** Runs a command from the palette, by its whole title. */
  command(title: string): Promise<void> {
    return this.pick(`>${title}`, title);
  }

  async openFile(name: string): Promise<void> {
    await this.pick(name, name);
    await this.activeTab.filter({ hasText: name }).waitFor();
    await this.editor.locator(".monaco-editor.focused").waitFor();
  }

  async send(text: string): Promise<void> {
    await this.gui.getByRole("textbox", { name: "Message" }).fill(text);
    await this.press("Send");
  }

  /** Presses a button of the GUI. */
  press(name: string | RegExp): Promise<void> {
    return this.gui.getByRole("button", { name, exact: true }).last().click();
  }

  /** Waits until the element, by default the GUI, shows this text. */
  shows(text: string | RegExp, where: Locator = this.gui.locator("body")): Promise<void> {
    return where.filter({ hasText: text }).first().waitFor();
  }

  close(): Promise<void> {
    return this.page.context().close();
  }

  private get axleIcon(): Locator {
    return this.page.locator(".activitybar").getByRole("tab", { name: "Axle" });
  }

  private async pick(typed: string, label: string): Promise<void> {
    const picker = this.page.locator(".quick-input-widget");
    const row = picker
      .locator(".monaco-list-row")
      .filter({ has: this.page.getByText(label, { exact: true }) });
    // The picker closes when something that is still loading takes the focus.
    for (let triesLeft = 8; ; triesLeft--) {
      try {
        await this.page.keyboard.press("F1");
        await picker.locator("input[type=text]").fill(typed, { timeout: 3000 });
        return await row.first().click({ timeout: 5000 });
      } catch (error) {
        if (triesLeft === 0) throw error;
        await this.page.keyboard.press("Escape");
      }
    }
  }
}
