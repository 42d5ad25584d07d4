// Cline's SDK has other names for four tools. A guard that looks for those would let every call through.
import { readFileSync } from "node:fs";
import { dirname, relative } from "node:path";

type Input = Record<string, unknown>;

interface Translation {
  name: string;
  there(input: Input): Input;
  /** The inverse, for a hook that replaces the arguments. */
  back(theirs: Input, ours: Input): Input;
}

const same = (input: Input): Input => input;
const listOf = <Entry>(value: unknown): Entry[] => [value].flat() as Entry[];

const TRANSLATIONS: Record<string, Translation> = {
  read_file: {
    name: "read_files",
    there: ({ path }) => ({ files: [{ path }] }),
    back: ({ files }, ours) => ({ ...ours, path: listOf<Input | undefined>(files)[0]?.path }),
  },
  execute_command: {
    name: "run_commands",
    there: ({ command }) => ({ commands: [command] }),
    back: ({ commands }, ours) => ({ ...ours, command: listOf(commands).join(" && ") }),
  },
  write_to_file: {
    name: "editor",
    there: ({ path, content }) => ({ path, new_text: content }),
    back: ({ path, new_text }) => ({ path, content: new_text }),
  },
  replace_in_file: {
    name: "editor",
    there(input) {
      const edits = listOf<Input | undefined>(input.edits);
      const joined = (key: string) => edits.map((edit) => edit?.[key] ?? input.diff).join("\n");
      return { ...input, old_text: joined("search"), new_text: joined("replace") };
    },
    back: same,
  },
};

const wanted = new Map<string, Translation>();

/** A tool goes by Cline's name if the plugin's source has that in quotes, and does not have ours. */
export function learnToolNames(entries: string[]): void {
  const isOwn = (file: string) =>
    entries.some((entry) => !/^\.\.|node_modules/.test(relative(dirname(entry), file)));
  const imported = Object.keys(require.cache).filter(
    (file) => /\.[cm]?[jt]s$/.test(file) && !file.startsWith(import.meta.dir) && isOwn(file),
  );
  const source = [...new Set([...entries, ...imported])].map((file) => readFileSync(file, "utf8")).join("\n");
  const mentions = (name: string) => new RegExp(`["'\`]${name}["'\`]`).test(source);

  for (const [ours, translation] of Object.entries(TRANSLATIONS)) {
    if (mentions(translation.name) && !mentions(ours)) wanted.set(ours, translation);
  }
}

export function translationOf(name: string): Translation {
  return wanted.get(name) ?? { name, there: same, back: same };
}
