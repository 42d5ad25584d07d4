import { expect, test } from "vitest";
import { jsonEvents, setUp } from "../../scripts/testing/axle.ts";

const EDIT = `<replace_in_file>
<path>a.txt</path>
<diff>
------- SEARCH
one
=======
<two>
+++++++ REPLACE
</diff>
</replace_in_file>`;

test("a model with no native calls reads, edits and finishes, and each request extends the last", async () => {
  const axle = await setUp({
    files: { "a.txt": "one\n" },
    modelConfig: { toolFormat: "text" },
    script: [
      "Looking.\n<read_file><path>a.txt</path></read_file>\n<list_files><path>.</path></list_files>",
      "<write_to_file>\n<path>a.txt</path>\n<content>\nhalf a fi",
      EDIT,
      "<attempt_completion>\n<result>Changed it.</result>\n</attempt_completion>",
      "Yes.",
    ],
  });
  const { code, stdout } = await axle.run(["run", "--yes", "--json", "Change it"]);
  expect(code).toBe(0);
  expect(axle.read("a.txt")).toBe("<two>\n");
  expect(axle.lastSent(2)).toContain("it was not run");

  const events = jsonEvents(stdout);
  const streamed = events.map(({ event }) => (event.type === "item.delta" ? event.text : ""));
  expect(streamed.join("")).toBe("Looking.\nChanged it.");

  await axle.run(["run", "--task", events[0]?.taskId ?? "", "Sure?"]);
  const { requests } = axle.model;
  expect(requests[0]?.raw.length).toBeLessThan(7000);
  for (const [at, { raw }] of requests.slice(1).entries())
    expect(raw.startsWith(requests[at]?.raw.slice(0, -"]}".length) ?? "")).toBe(true);
  const roles = requests[4]?.body.messages.map(({ role }) => role[0]).join("");
  expect(roles).toBe("suauauauau");
});
