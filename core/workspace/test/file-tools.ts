import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type FileTree, tempFolder } from "../../../scripts/testing/temp-folder.ts";
import { readFile } from "../../tools/read-file.ts";
import { replaceInFile } from "../../tools/replace-in-file.ts";
import type { Tool, ToolScope } from "../../tools/tool.ts";
import { writeToFile } from "../../tools/write-to-file.ts";
import { type Editor, noEditor } from "../editor.ts";
import { type SeenFiles, TaskFiles } from "../task-files.ts";

/** The file tools of one task, in a new folder that holds `tree`. */
export function fileTools(tree: FileTree = {}, editor: Editor = noEditor) {
  return fileToolsIn(tempFolder(tree), editor);
}

export function fileToolsIn(root: string, editor: Editor = noEditor, seen?: SeenFiles) {
  const workspace = { root, roots: [root] };
  const files = new TaskFiles(workspace, editor, seen);
  const { signal } = new AbortController();
  const scope = { workspace, files, signal } as ToolScope;

  const propose = async <Input>(tool: Tool<Input>, input: unknown) => {
    if (!("propose" in tool)) throw new Error(`${tool.name} does not edit.`);
    return tool.propose(tool.input.parse(input), scope);
  };
  const call = async <Input>(tool: Tool<Input>, input: unknown) => {
    if ("run" in tool) return tool.run(tool.input.parse(input), scope);
    return files.apply(await propose(tool, input), signal);
  };

  return {
    root,
    files,
    signal,
    propose,
    call,
    path: (name: string) => join(root, name),
    bytes: (name: string) => readFileSync(join(root, name)),
    text: (name: string) => readFileSync(join(root, name), "utf8"),
    read: async (path: string, range = {}) => (await call(readFile, { path, ...range })).text,
    write: (path: string, content: string) => call(writeToFile, { path, content }),
    edit: (path: string, search: string, replace: string, all?: boolean) =>
      call(replaceInFile, { path, edits: [{ search, replace, all }] }),
  };
}
