import { messageOf } from "../errors.ts";
import { type Converted, Converter, type Job } from "../workspace/documents/converter.ts";
import { decodeText } from "../workspace/text/decode.ts";
import { isBinary } from "../workspace/text/detect.ts";
import { type Download, type DownloadOptions, download, fetchFault } from "./download.ts";

const ACCEPT = "text/html, text/markdown;q=0.9, text/plain;q=0.8, */*;q=0.5";
const CHARSET = /charset\s*=\s*["']?([\w:.-]+)/i;

export interface Page extends Converted {
  url: URL;
}

/** In a browser's order: a byte order mark, the header, a `meta` tag, and then a guess. */
function decodePage({ bytes, contentType }: Download): string {
  const start = Buffer.from(bytes.subarray(0, 2048)).toString("latin1");
  const label = CHARSET.exec(contentType) ?? CHARSET.exec(/<meta[^>]+charset[^>]+/i.exec(start)?.[0] ?? "");
  if (label && !/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)/.test(start)) {
    try {
      return new TextDecoder(label[1] as Bun.Encoding).decode(bytes);
    } catch {
      // No such charset.
    }
  }
  return decodeText(bytes);
}

function jobFor(file: Download): Job | string {
  const { url, bytes, contentType } = file;
  if (Buffer.from(bytes.subarray(0, 5)).toString() === "%PDF-") return { type: "pdf", bytes };
  if (contentType.includes("wordprocessingml.document")) return { type: "docx", bytes };
  if (!/^text\//i.test(contentType) && isBinary(bytes))
    throw fetchFault(url, `it is not text (${contentType.slice(0, 100) || "no content type"}).`);

  const text = decodePage(file);
  const isHtml = contentType ? /html/i.test(contentType) : /^\s*<(!doctype html|html)/i.test(text);
  return isHtml ? { type: "html", html: text, url: url.href } : text;
}

/** A page as Markdown, a document as its text, and other text as it is. Give a converter to read many. */
export async function readPage(start: URL, options: DownloadOptions, shared?: Converter): Promise<Page> {
  const file = await download(start, { ...options, headers: { accept: ACCEPT } });
  const { url } = file;
  const job = jobFor(file);
  if (typeof job === "string") return { url, text: job };

  await using own = new Converter();
  try {
    return { url, ...(await (shared ?? own).convert(job, options.signal)) };
  } catch (error) {
    options.signal.throwIfAborted();
    throw fetchFault(url, `${messageOf(error)}.`);
  }
}
