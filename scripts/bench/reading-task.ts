import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { $ } from "bun";

export interface Read {
  path: string;
  /** Further arguments of the tool call. */
  args?: object;
  /** A regular expression. The next request must match it, or the agent did not really read. */
  proof: string;
}

export interface ReadingTask {
  workspace: string;
  /** One a step. */
  reads: Read[];
}

/** Makes a git repository of source files, about 2 kB each, and a task that reads each of them. */
export async function createReadingTask(workspace: string, files: number): Promise<ReadingTask> {
  await mkdir(join(workspace, "src"), { recursive: true });
  const reads: Read[] = [];
  for (let index = 0; index < files; index++) {
    const path = join(workspace, "src", `module-${index}.ts`);
    const proof = crypto.randomUUID();
    await writeFile(path, `${sourceOf(index)}// ${proof}\n`);
    reads.push({ path, proof });
  }

  const git = ["git", "-C", workspace, "-c", "user.name=bench", "-c", "user.email=bench@example.com"];
  await $`${git} init && ${git} add . && ${git} commit --no-gpg-sign --no-verify -m files`.quiet();
  return { workspace, reads };
}

function sourceOf(index: number): string {
  const declare = (factor: number) =>
    `export function scale${index}By${factor}(values: number[]): number[] {\n` +
    `  return values.map((value) => value * ${factor} + ${index});\n}\n\n`;
  return Array.from({ length: 18 }, (_, factor) => declare(factor)).join("");
}
