import { cpSync } from "node:fs";
import { join } from "node:path";
import { projectRoot } from "../paths.ts";
import type { Reply } from "./scripted-model.ts";

/** Puts a small real project with one failing test into `folder`. */
export function copySampleProject(folder: string): void {
  cpSync(join(projectRoot, "scripts", "testing", "fixtures", "shop"), folder, { recursive: true });
}

/** What a careful model would do to mend the sample project. */
export const sampleFix: Reply[] = [
  {
    text: "I'll run the tests to see what fails.",
    calls: [{ name: "execute_command", args: { command: "node --test" } }],
  },
  {
    reasoning: "The total is 250 where 750 is expected, so the quantity is probably ignored.",
    calls: [
      { name: "search_files", args: { regex: "quantity" } },
      { name: "list_code_definition_names", args: { path: "src" } },
      { name: "read_file", args: { path: "src/cart.js" } },
    ],
  },
  {
    text: "`total` adds each price once, whatever the quantity.",
    calls: [
      {
        name: "replace_in_file",
        args: {
          path: "src/cart.js",
          edits: [{ search: "cents + item.price, 0", replace: "cents + item.price * item.quantity, 0" }],
        },
      },
    ],
  },
  { calls: [{ name: "execute_command", args: { command: "node --test" } }] },
  "Fixed `total` in `src/cart.js`: it now multiplies each price by its quantity. All three tests pass.",
];
