import { homedir } from "node:os";
import type { Node } from "web-tree-sitter";
import { isFixed, NotUnderstood, plainWord, type SimpleCommand, type Word } from "./analysis.ts";
import { checkOneLine, childrenOf, expandedHeredocBody, misread, statementsOf } from "./bash-syntax.ts";
import { scanWord } from "./bash-word.ts";
import {
  either,
  type Folders,
  type Outcome,
  readsOf,
  UNKNOWN_FOLDER,
  unchanged,
  unite,
  usesOf,
  within,
} from "./folders.ts";
import { effectOf } from "./programs.ts";
import { isHarmlessAssignment, isOwnVariable } from "./variables.ts";
import { unwrap } from "./wrappers.ts";

const MAX_DEPTH = 200;
const MAX_WRAPPERS = 8;
const SEQUENCES = ["program", "compound_statement", "if_statement", "elif_clause", "else_clause", "do_group"];
const KEYWORD =
  /^(!|\{|\}|if|then|elif|else|fi|do|done|for|while|until|case|esac|select|function|coproc|repeat)$/;
const MOVES = ["cd", "pushd", "popd", "chdir", "source", "."];
const NOT_A_FILE = /^\/dev\/(null|stdout|stderr)$/;

export interface Script {
  text: string;
  folders: Folders;
}

/** Walks one parsed script. It follows the constructs that it knows and throws `NotUnderstood` at any other. */
export class BashWalk {
  readonly commands: SimpleCommand[] = [];
  /** What `sh -c` and `eval` are given, which the caller must parse in turn. */
  readonly scripts: Script[] = [];
  private depth = 0;

  constructor(private readonly source: string) {}

  /** `trailing` holds arguments that follow a redirection, which the grammar files under that. */
  visit(node: Node, folders: Folders, trailing: Word[] = []): Outcome {
    if (++this.depth > MAX_DEPTH) throw new NotUnderstood("it is nested too deeply");
    if (trailing.length > 0 && node.type !== "command") misread();
    const outcome = this.statement(node, folders, trailing);
    this.depth--;
    return outcome;
  }

  private statement(node: Node, folders: Folders, trailing: Word[]): Outcome {
    if (SEQUENCES.includes(node.type) || node.type === "pipeline" || node.type === "negated_command") {
      if (node.firstChild?.type === "((") throw new NotUnderstood("it uses shell arithmetic");
      return unchanged(this.sequence(statementsOf(node, this.source), folders));
    }
    switch (node.type) {
      case "command":
        return this.command(node, folders, trailing);
      case "list":
        return this.list(node, folders);
      case "redirected_statement":
        return this.redirected(node, folders);
      case "subshell":
        this.sequence(statementsOf(node, this.source), folders);
        return unchanged(folders);
      case "for_statement":
      case "while_statement":
        return this.loop(node, folders);
      case "variable_assignment":
        return this.run([], [this.word(node, folders)], folders);
      case "declaration_command":
      case "unset_command":
      case "test_command":
        return this.run(this.words(leavesOf(node), folders), [], folders);
      default:
        throw new NotUnderstood(`it uses a ${node.type.replaceAll("_", " ")}`);
    }
  }

  /** Statements of which any may run, fail or be skipped. */
  private sequence(nodes: Node[], folders: Folders): Folders {
    return nodes
      .filter((node) => node.isNamed)
      .reduce((now, node) => unite(now, either(this.visit(node, now))), folders);
  }

  private list(node: Node, folders: Folders): Outcome {
    const [left, operator, right, extra] = statementsOf(node, this.source);
    if (!left || !operator || !right || extra) misread();
    const first = this.visit(left, folders);
    if (operator.type === "&&") {
      const second = this.visit(right, first.ok);
      return { ok: second.ok, failed: unite(first.failed, second.failed) };
    }
    const second = this.visit(right, first.failed);
    return { ok: unite(first.ok, second.ok), failed: second.failed };
  }

  private loop(node: Node, folders: Folders): Outcome {
    let children = statementsOf(node, this.source);
    if (node.type === "for_statement") {
      const [keyword, variable, ...values] = children.slice(0, -1).filter((child) => child.type !== ";");
      if (keyword?.type !== "for" || !variable || !isOwnVariable(variable.text)) {
        throw new NotUnderstood("its loop sets a variable that may steer other programs");
      }
      const globs = this.words(values, folders).filter((word) => word.glob || word.revealing);
      if (globs.length > 0) {
        const reads = readsOf(
          folders,
          globs.map((word) => ({ word, namesOnly: true })),
        );
        this.add([plainWord("for"), ...globs], { readOnly: true, reads });
      }
      children = children.slice(-1);
    }
    if (
      this.sequence(children, folders).some((folder) => !folders.some(({ text }) => text === folder.text))
    ) {
      throw new NotUnderstood("it changes folder inside a loop");
    }
    return unchanged(folders);
  }

  private command(node: Node, folders: Folders, trailing: Word[]): Outcome {
    const pieces = childrenOf(node);
    checkOneLine(pieces, this.source);
    const assignments: Word[] = [];
    const words: Word[] = [];
    for (const piece of pieces) {
      if (piece.type.endsWith("_redirect")) words.push(...this.redirect(piece, folders));
      else (piece.type === "variable_assignment" ? assignments : words).push(this.word(piece, folders));
    }
    return this.run([...words, ...trailing], assignments, folders);
  }

  private redirected(node: Node, folders: Folders): Outcome {
    const pieces = childrenOf(node);
    // The grammar drops the dash of `python - <<EOF`.
    const dash =
      pieces[0]?.type === "command" && this.source.slice(pieces[0].endIndex, pieces[1]?.startIndex) === " - ";
    checkOneLine(pieces.slice(dash ? 1 : 0), this.source);
    const body = pieces[0]?.type.endsWith("_redirect") ? undefined : pieces.shift();

    if (body?.type === "command") {
      const trailing = pieces.flatMap((piece) => this.redirect(piece, folders));
      const moves = MOVES.includes(body.childForFieldName("name")?.text ?? "");
      if (moves && pieces.some((piece) => piece.type === "heredoc_redirect")) misread();
      return this.visit(body, folders, dash ? [plainWord("-"), ...trailing] : trailing);
    }

    // In `cd a && b > c` the grammar gives the redirection to the whole list, so it may happen in either folder.
    const outcome = body ? this.visit(body, folders) : unchanged(folders);
    const anywhere = unite(folders, either(outcome));
    if (pieces.flatMap((piece) => this.redirect(piece, anywhere)).length > 0) misread();
    return outcome;
  }

  /** Records a redirection, and returns the arguments that follow its target. */
  private redirect(node: Node, folders: Folders): Word[] {
    const pieces = childrenOf(node);
    const descriptor = pieces[0]?.type === "file_descriptor" ? pieces.shift() : undefined;
    if (descriptor && !/^\d$/.test(descriptor.text)) misread();
    if (node.type === "heredoc_redirect") return this.heredoc(node, pieces, folders);

    checkOneLine(pieces, this.source);
    const operator = pieces.shift()?.text ?? "";
    const words = this.words(pieces, folders);
    if (operator.endsWith("&-")) return words;

    const target = words.shift() ?? misread();
    const shown = [plainWord(operator), target];
    if (operator === "<<<") {
      if (target.revealing) this.add(shown, {});
    } else if (operator === "<") {
      // bash opens a connection for /dev/tcp/…
      const readOnly = isFixed(target) && !target.text.startsWith("/dev/");
      if (!NOT_A_FILE.test(target.text))
        this.add(shown, { readOnly, reads: readsOf(folders, [{ word: target }]) });
    } else if (!NOT_A_FILE.test(target.text) && !(operator.endsWith("&") && /^\d$/.test(target.text))) {
      this.add(shown, { writes: usesOf(folders, target) });
    }
    return words;
  }

  private heredoc(node: Node, pieces: Node[], folders: Folders): Word[] {
    const body = expandedHeredocBody(node, this.source);
    if (body && this.word(body, folders, true).revealing) this.add([plainWord("<<")], {});

    // The rest of the first line is filed under the here-document.
    const header = pieces.slice(0, -2);
    checkOneLine(header, this.source);
    const trailing: Word[] = [];
    let chained = false;
    for (const piece of header.slice(2)) {
      if (piece.type === "&&" || piece.type === "||") chained = true;
      else if (piece.type.endsWith("_redirect")) trailing.push(...this.redirect(piece, folders));
      else if (!chained && piece.type !== "pipeline") trailing.push(this.word(piece, folders));
      else if (this.sequence([piece], folders).length !== folders.length) misread();
    }
    return trailing;
  }

  private words(nodes: Node[], folders: Folders): Word[] {
    checkOneLine(nodes, this.source);
    return nodes.map((node) => this.word(node, folders));
  }

  private word(node: Node, folders: Folders, inHeredoc = false): Word {
    const { word, substitutions } = scanWord(node, inHeredoc);
    for (const substitution of substitutions) this.sequence(statementsOf(substitution, this.source), folders);
    return word;
  }

  private run(words: Word[], assignments: Word[], folders: Folders, wrappers = 0): Outcome {
    const [program, ...args] = words;
    const harmless = assignments.every((word) => isHarmlessAssignment(word.text) && !word.revealing);
    if (!program) {
      this.add(words, { readOnly: harmless }, assignments);
      return unchanged(folders);
    }
    if (!isFixed(program)) throw new NotUnderstood(`the program ${program.text} is known only at run time`);
    if (KEYWORD.test(program.text) || /^\w+\+?=/.test(program.text) || wrappers > MAX_WRAPPERS) misread();

    // `./ls` and `/tmp/env` may be anything, but what they appear to read or run is still listed.
    const name = program.text.slice(program.text.lastIndexOf("/") + 1);
    const trusted = harmless && name === program.text;

    if (MOVES.includes(program.text)) {
      const [target = plainWord(homedir())] = args;
      const clear = name === "cd" && args.length <= 1 && isFixed(target) && !/^[-+]/.test(target.text);
      const reads = clear ? readsOf(folders, [{ word: target, namesOnly: true }]) : [];
      this.add(words, { readOnly: trusted && clear, reads }, assignments);
      return clear ? { ok: within(folders, target), failed: folders } : unchanged([UNKNOWN_FOLDER]);
    }

    const effect = effectOf(name, args);
    const wrapped = unwrap(name, args);
    const readOnly = trusted && (wrapped ?? effect).readOnly;
    const wrapper = wrapped !== undefined && name !== "find";
    const known = folders.filter(isFixed).map(({ text }) => text);
    this.add(
      words,
      { readOnly, wrapper, reads: readsOf(folders, effect.reads), folders: known },
      assignments,
    );
    if (!wrapped) return unchanged(folders);

    const inside = wrapped.elsewhere ? [UNKNOWN_FOLDER] : folders;
    const after = wrapped.commands.map((inner) => either(this.run(inner, [], inside, wrappers + 1)));
    if (wrapped.script !== undefined) {
      this.scripts.push({ text: wrapped.script, folders });
      after.push([UNKNOWN_FOLDER]);
    }
    return unchanged(wrapped.sameShell ? unite(folders, ...after) : folders);
  }

  private add(words: Word[], facts: Partial<SimpleCommand>, assignments: Word[] = []): void {
    this.commands.push({
      words: words.map((word) => word.text),
      text: [...assignments, ...words].map((word) => word.text).join(" "),
      wrapper: false,
      reads: [],
      writes: [],
      ...facts,
      readOnly: facts.readOnly === true && !words.some((word) => word.revealing),
    });
  }
}

/** The words of `[ -f x ]` or `export A=1`, which the grammar arranges as expressions. */
function leavesOf(node: Node): Node[] {
  return childrenOf(node).flatMap((child) =>
    /^(unary|binary)_expression$/.test(child.type) ? leavesOf(child) : [child],
  );
}
