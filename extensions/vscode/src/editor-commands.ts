import { basename } from "node:path";
import * as vscode from "vscode";
import type { ToGui } from "../../../protocol/gui-messages.ts";
import type { ContextItem } from "../../../protocol/items.ts";
import { isProblem } from "./host/diagnostics.ts";
import { linesOf, requireEditor } from "./host/documents.ts";
import type { ReadTerminal } from "./host/terminal-text.ts";

const LINES_AROUND_PROBLEM = 10;

/** The commands that bring something from the editor to the chat. */
export function editorCommands(show: (message: ToGui) => Promise<void>, readTerminal: ReadTerminal) {
  return {
    "axle.addSelection": () => show({ type: "compose", context: [selectionOrFile()] }),

    "axle.explain": () =>
      show({ type: "compose", text: "/explain", context: [selectionOrFile()], send: true }),

    "axle.fix"(given?: unknown) {
      const { document, selection } = requireEditor();
      // A quick fix passes its own range. A menu passes the file's address.
      const { start, end } = given instanceof vscode.Range ? given : selection;
      const problems = vscode.languages
        .getDiagnostics(document.uri)
        .filter((found) => isProblem(found) && found.range.start.line <= end.line)
        .filter(({ range }) => range.end.line >= start.line);
      if (problems.length === 0) throw new Error("The editor shows no problem on these lines.");

      const list = problems.map(({ range, message }) => `- Line ${range.start.line + 1}: ${message}`);
      const text = `Fix this in ${vscode.workspace.asRelativePath(document.uri)}:\n${list.join("\n")}`;
      const first = Math.max(0, start.line - LINES_AROUND_PROBLEM);
      const around = document.validateRange(new vscode.Range(first, 0, end.line + LINES_AROUND_PROBLEM, 0));
      return show({ type: "compose", text, context: [excerpt(document, around)], send: true });
    },

    "axle.addTerminal"() {
      const terminal = readTerminal();
      if (!terminal) throw new Error("Axle has seen no command here. The terminal needs shell integration.");
      const context = [{ name: `Terminal: ${terminal.name}`, content: terminal.text }];
      return show({ type: "compose", context });
    },
  };
}

/** Puts "Fix with Axle" among the quick fixes of each error and warning. */
export function offerFixes(): vscode.Disposable {
  const { QuickFix } = vscode.CodeActionKind;
  const provideCodeActions: vscode.CodeActionProvider["provideCodeActions"] = (_, range, { diagnostics }) => {
    if (!diagnostics.some(isProblem)) return [];
    const action = new vscode.CodeAction("Fix with Axle", QuickFix);
    action.command = { command: "axle.fix", title: action.title, arguments: [range] };
    return [action];
  };
  const kinds = { providedCodeActionKinds: [QuickFix] };
  return vscode.languages.registerCodeActionsProvider({ scheme: "file" }, { provideCodeActions }, kinds);
}

function selectionOrFile(): ContextItem {
  const { document, selection } = requireEditor();
  const whole = document.validateRange(new vscode.Range(0, 0, document.lineCount, 0));
  return excerpt(document, selection.isEmpty ? whole : selection);
}

function excerpt(document: vscode.TextDocument, range: vscode.Range): ContextItem {
  const { startLine, endLine } = linesOf(range);
  return {
    name: `${basename(document.fileName)}:${startLine}${endLine > startLine ? `-${endLine}` : ""}`,
    content: document.getText(range),
    path: document.uri.scheme === "file" ? document.fileName : undefined,
    startLine,
    endLine,
  };
}
