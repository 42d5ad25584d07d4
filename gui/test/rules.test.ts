import { expect, test } from "vitest";
import { accessibilityFaults, openGui, screenshot } from "../../scripts/testing/browser.ts";
import { button, PATIENT, shows } from "./page.ts";

const call = (name: string, args: object) => ({ calls: [{ name, args }] });

test("the screens show why a rule is active, switch it off, and create a hook", async () => {
  const { page, send, lastSent, read } = await openGui({
    width: 300,
    script: [call("read_file", { path: "src/a.ts" }), "Read it.", "Noted."],
    files: {
      "AGENTS.md": "Be brief.",
      ".clinerules/typescript.md": "---\npaths: [src/**]\n---\nNo any.",
      ".clinerules/broken.md": "---\nregex: '('\n---\nx",
      ".axle/skills/release/SKILL.md": "---\ndescription: Cut and publish a release\n---\nTag it.",
      "src/a.ts": "",
    },
  });
  await send("look");
  await shows(page, "Read it.");
  await send("/rules");
  await page.getByText("For src/** · Joined with src/a.ts").waitFor();
  expect(await accessibilityFaults(page)).toEqual([]);
  await screenshot(page, "rules");
  const rule = page.getByRole("checkbox", { name: "typescript" });
  await rule.click();
  await expect.poll(() => rule.isChecked(), PATIENT).toBe(false);

  await page.getByRole("button", { name: /^Back/ }).click();
  await send("again");
  await shows(page, "Noted.");
  expect(lastSent()).toContain('typescript.md" no longer applies');

  await send("/hooks");
  await button(page, "Create").click();
  await page.getByRole("checkbox", { name: "PreToolUse", checked: true }).waitFor();
  expect(read(".axle/hooks/PreToolUse")).toContain('"cancel": false');
  expect(await accessibilityFaults(page)).toEqual([]);
  await screenshot(page, "hooks");
});

test("a subagent's steps fold under it, the plan outlasts a reload, and the page follows a hand-over", async () => {
  const todos = [
    { text: "Find the cause", status: "completed" },
    { text: "Write the notes", status: "in_progress" },
    { text: "Run the tests", status: "pending" },
  ];
  const { page, send, read } = await openGui({
    width: 900,
    colorScheme: "dark",
    script: [
      call("update_todos", { todos }),
      call("subagent", { prompt: "Write notes on the cart" }),
      call("list_files", { path: "." }),
      call("write_to_file", { path: "notes.md", content: "x" }),
      "Wrote them.",
      "The notes are there.",
      call("new_task", { context: "Test the cart\nThe notes are in notes.md." }),
      "Fresh start.",
    ],
  });
  await send("go");
  await page.getByRole("button", { name: /^Write notes.md waiting/ }).waitFor();
  await page.reload();
  await page.getByRole("button", { name: "1 of 3 done Write the notes" }).click();
  expect(await accessibilityFaults(page)).toEqual([]);
  await screenshot(page, "subagent");
  await page.getByRole("button", { name: /^Allow/ }).click();
  await shows(page, "The notes are there.");
  expect(read("notes.md")).toBe("x");
  expect(await page.getByRole("button", { name: /^List/ }).count()).toBe(0);
  await button(page, "2 steps").click();
  await page.getByRole("button", { name: /^List/ }).waitFor();

  await send("hand over");
  await page.getByRole("region", { name: "Hand-over" }).getByText("The notes are in notes.md.").waitFor();
  await screenshot(page, "hand-over");
  await button(page, "Start").click();
  await shows(page, "Fresh start.");
});
