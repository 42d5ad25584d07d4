import type { Locator, Page } from "playwright-core";
import type { Reply } from "../../scripts/testing/scripted-model.ts";

export function button(page: Page, name: string): Locator {
  return page.getByRole("button", { name, exact: true });
}

export function messageBox(page: Page): Locator {
  return page.getByRole("textbox", { name: "Message" });
}

export function conversation(page: Page): Locator {
  return page.getByRole("region", { name: "Conversation" });
}

/** Waits for a text in the conversation. */
export function shows(page: Page, text: string): Promise<void> {
  return conversation(page).getByText(text).first().waitFor();
}

export function runs(command: string): Reply {
  return { calls: [{ name: "execute_command", args: { command } }] };
}

/** Turns "one" into "two" in a.txt. */
export const editA: Reply[] = [
  { calls: [{ name: "read_file", args: { path: "a.txt" } }] },
  {
    calls: [{ name: "replace_in_file", args: { path: "a.txt", edits: [{ search: "one", replace: "two" }] } }],
  },
];

/** For `expect.poll`, on a machine that may be busy. */
export const PATIENT = { timeout: 20_000 };
