import type { InlineEditView } from "../../protocol/methods/inline-edit.ts";
import type { ParsedParams } from "../../protocol/methods.ts";
import { UserError } from "../errors.ts";
import { randomId } from "../random-id.ts";
import { displayPath, resolvePath } from "../workspace/workspace.ts";
import { linesOf } from "./draft.ts";
import { EditSession } from "./edit-session.ts";
import { instructed, type OpenWriter, planMerge, refuseLarge, spanOf } from "./plan.ts";
import { type EditScope, writerFor } from "./scope.ts";

const MAX_OPEN = 50;

interface OpenEdit {
  session: EditSession;
  instructions: string[];
  /** Asked anew for each round, since the file may have come to be ignored. */
  open: OpenWriter;
}

/** The inline edits of one client. */
export class OpenEdits {
  private readonly edits = new Map<string, OpenEdit>();

  constructor(
    private readonly scope: () => Promise<EditScope>,
    private readonly onChange: (editId: string) => void,
  ) {}

  async start({
    path: given,
    text,
    instruction,
    code,
    hunks,
    ...selection
  }: ParsedParams<"inlineEdit/start">): Promise<string> {
    if ([instruction, code, hunks].filter((given) => given !== undefined).length !== 1) {
      throw new UserError("usage", "inlineEdit/start needs either an instruction or code, or else hunks.");
    }
    if (this.edits.size >= MAX_OPEN)
      throw new UserError("usage", `${MAX_OPEN} edits are open. Accept or reject some first.`);

    const scope = await this.scope();
    const path = resolvePath(scope.workspace, given);
    const name = displayPath(scope.workspace, path);
    refuseLarge(name, text);
    const open = writerFor(scope, path);
    const instructions = instruction === undefined ? [] : [instruction];
    const lines = hunks ? { startLine: hunks[0]?.startLine, endLine: hunks.at(-1)?.endLine } : selection;
    const { span, author } =
      code === undefined
        ? { span: spanOf(linesOf(text), lines), author: instructed(open, instructions) }
        : planMerge(open, name, text, code, selection);

    const editId = randomId();
    const session = new EditSession(name, text, span, () => this.edits.has(editId) && this.onChange(editId));
    this.edits.set(editId, {
      session,
      instructions,
      open: async (role, signal) => writerFor(await this.scope(), path)(role, signal),
    });
    if (hunks) session.resume(hunks);
    else void session.write(author);
    return editId;
  }

  sync({ editId, instruction, ...report }: ParsedParams<"inlineEdit/sync">): InlineEditView {
    const edit = this.edits.get(editId);
    if (!edit) throw new UserError("notFound", "This edit is no longer open. Undo takes it back.");
    refuseLarge("The document", report.text);

    edit.session.hear(report);
    if (instruction !== undefined) {
      edit.instructions = [...edit.instructions, instruction];
      void edit.session.write(instructed(edit.open, edit.instructions));
    }
    return edit.session.view(report.text);
  }

  close(editId: string): void {
    this.edits.get(editId)?.session.stop();
    this.edits.delete(editId);
  }

  closeAll(): void {
    for (const editId of this.edits.keys()) this.close(editId);
  }
}
