import { UserError } from "../../core/errors.ts";
import { completionScripts, type Described } from "../terminal/completion-scripts.ts";
import { exitCodes } from "../terminal/exit.ts";
import { print } from "../terminal/print.ts";
import { defineCommand } from "./command.ts";
import { commands } from "./commands.ts";

export const command = defineCommand({
  words: Object.keys(completionScripts).join("|"),
  flags: {},
  details: "Add the line for your shell to its start-up file:",
  verbatim: [
    '  ~/.bashrc                   eval "$(axle completions bash)"',
    '  ~/.zshrc, after compinit    eval "$(axle completions zsh)"',
    "  ~/.config/fish/config.fish  axle completions fish | source",
    "  $PROFILE                    axle completions powershell | Out-String | Invoke-Expression",
  ].join("\n"),

  async run(_, words) {
    const write = Object.entries(completionScripts).find(([shell]) => shell === words.join(" "))?.[1];
    if (!write) throw new UserError("usage", `Name one shell: ${Object.keys(completionScripts).join(", ")}.`);

    const described = Object.entries(commands).map(async ([name, { summary, load }]): Promise<Described> => {
      const { flags, actions, words = "" } = (await load()).command;
      // In "set NAME", the word in lower case is typed as it stands.
      const forms = actions ? Object.keys(actions) : words.split("|");
      const verbs = forms.flatMap((form) => /^[\s[]*([a-z][a-z-]*)/.exec(form)?.[1] ?? []);
      return { name, summary, verbs, flags: { ...flags, help: { short: "h", help: "Show the options." } } };
    });
    print(write(await Promise.all(described)));
    return exitCodes.done;
  },
});
