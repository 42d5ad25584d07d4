import { z } from "zod";
import { ToolError } from "../errors.ts";
import { documentKind } from "../workspace/documents/kinds.ts";
import { type Excerpt, excerptOf, MAX_EXCERPT } from "../workspace/excerpt.ts";
import { formatSize } from "../workspace/text-file.ts";
import { displayPath, resolvePath } from "../workspace/workspace.ts";
import { defineTool, text } from "./tool.ts";

/** Kept free for the line that follows an excerpt. */
const NOTES_LENGTH = 250;

export const readFile = defineTool({
  name: "read_file",
  description:
    "Read a text, PDF or DOCX file as numbered lines, or an image. For part of it, give offset (the first line; negative counts " +
    "from the end) and limit (how many lines).",
  advertised: z.object({ path: z.string(), offset: z.number().optional(), limit: z.number().optional() }),
  input: z.object({
    path: z.string().min(1),
    offset: z.coerce.number().int().nullish(),
    limit: z.coerce.number().int().min(0).nullish(),
    // The model learns of it from a notebook's result.
    raw: z.boolean().optional(),
  }),
  access: ({ path }) => ({ kind: "read", path }),
  async run(input, { workspace, files, signal, maxLength = Infinity }) {
    const path = resolvePath(workspace, input.path);
    const name = displayPath(workspace, path);
    const offset = input.offset || 1;
    const limit = input.limit || Number.POSITIVE_INFINITY;
    const size = Math.min(maxLength - NOTES_LENGTH, MAX_EXCERPT);
    const file = await files.load(path, signal);

    const kind = input.raw ? undefined : documentKind(path);
    if (kind && "stamp" in file) {
      const opened = await (await import("./read-file-document.ts")).openDocument(
        { path, name },
        kind,
        signal,
      );
      if (typeof opened !== "string") return opened;
      const note = kind === "notebook" ? "\n\n[To edit it, read its JSON with raw=true.]" : "";
      return text(present(name, excerptOf(opened, offset, limit, size), false) + note);
    }

    switch (file.type) {
      case "text":
      case "huge": {
        const excerpt =
          file.type === "text"
            ? excerptOf(file.text, offset, limit, size)
            : await (await import("../workspace/huge-excerpt.ts")).hugeExcerpt(
                path,
                offset,
                limit,
                signal,
                size,
              );
        if (!excerpt) return text(describeBinary(name, "size" in file ? file.size : 0));

        const shown = present(name, excerpt, file.type === "text" && file.unsaved !== undefined);
        files.markRead(path, file, excerpt.complete, excerpt.totalLines);
        return text(shown);
      }
      case "binary":
        return text(describeBinary(name, file.size));
      case "folder":
        throw new ToolError(`${name} is a folder. Use list_files.`);
      case "special":
        throw new ToolError(`${name} is a pipe, socket or device, not a file that can be read.`);
      case "missing":
        throw new ToolError(
          await (await import("../workspace/near-names.ts")).describeMissing(workspace, path),
        );
    }
  },
});

function describeBinary(name: string, size: number): string {
  return `${name} is a binary file of ${formatSize(size)}, which cannot be shown as text.`;
}

function present(
  name: string,
  { text, first, last, totalLines, complete }: Excerpt,
  unsaved: boolean,
): string {
  if (totalLines === 0) return `${name} is empty.`;
  if (first > totalLines) throw new ToolError(`${name} ends at line ${totalLines}, before offset ${first}.`);

  const notes: string[] = [];
  if (first > 1 || last < totalLines) notes.push(`Lines ${first}-${last} of ${totalLines}.`);
  if (last < totalLines) notes.push(`Go on with offset=${last + 1}.`);
  if (complete[0]?.[0] !== first || complete[0][1] !== last) {
    notes.push("For more of a cut line, read it alone with limit=1, or use a command.");
  }
  if (unsaved) notes.push("This is the editor's text, with unsaved changes.");
  return notes.length > 0 ? `${text}\n\n[${notes.join(" ")}]` : text;
}
