import { encodingOf } from "../config/read-settings-file.ts";

const SHELL = /(^|\/)(ba|da|z|k)?sh$/;
/** A first line that the system would miss or misread: it has a byte-order mark, is UTF-16, or ends in CR. */
const UNCLEAN_START = /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff|#\0|\0#|#![^\n]*\r|[^\n\0]*\r\n)/;

/** The command that runs a hook's file, however its editor saved it. */
export async function hookCommand(path: string): Promise<string[]> {
  if (process.platform === "win32") {
    const shell = Bun.which("pwsh") ?? "powershell.exe";
    return [shell, "-NoProfile", "-NonInteractive", "-ExecutionPolicy", "Bypass", "-File", path];
  }
  const file = Bun.file(path);
  const head = Buffer.from(await file.slice(0, 256).arrayBuffer()).toString("latin1");
  // A shell also runs a script that has no `#!` line.
  if (!UNCLEAN_START.test(head)) return ["/bin/sh", "-c", 'exec "$0"', path];

  const bytes = Buffer.from(await file.arrayBuffer());
  const encoding = encodingOf(bytes);
  const text = new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, "\n");
  const interpreter = /^#!(.*)/.exec(text)?.[1]?.match(/\S+/g) ?? ["/bin/sh"];

  // A shell would keep each CR as part of a word. Given the text, it still sees the file as `$0`.
  const isShell = interpreter.some((word) => SHELL.test(word));
  if (isShell && !text.includes("\uFFFD")) return [...interpreter, "-c", text, path];
  if (!isShell && encoding === "utf-8") return [...interpreter, path];
  throw new Error("it is not UTF-8. Save it as UTF-8, with LF line ends");
}
