import { messageOf } from "../../errors.ts";
import type { Converted, Job, Reply } from "./converter.ts";

const MAX_MEMORY_BYTES = 1024 ** 3;
const MAX_CHARACTERS = 4_000_000;

async function convert(job: Job): Promise<Converted> {
  switch (job.type) {
    case "html":
      return (await import("./html.ts")).pageToMarkdown(job.html, job.url);
    case "pdf":
      return { text: await (await import("./pdf.ts")).pdfToText(job.bytes, MAX_CHARACTERS) };
    case "docx":
      return { text: await (await import("./docx.ts")).docxToMarkdown(job.bytes) };
    case "notebook":
      return { text: (await import("./notebook.ts")).notebookToText(job.bytes) };
  }
}

async function answer(job: Job): Promise<Reply> {
  try {
    const result = await convert(job);
    if (result.text.length > MAX_CHARACTERS)
      result.text = `${result.text.slice(0, MAX_CHARACTERS).toWellFormed()}\n[The rest is too long to read.]`;
    return { result };
  } catch (error) {
    const fault = error instanceof RangeError ? "it is nested too deeply" : messageOf(error).slice(0, 300);
    return { fault };
  }
}

/** The other end of a `Converter`. Resolves when that has gone. */
export function serveConversions(): Promise<void> {
  // A small archive can unpack to any size.
  setInterval(() => process.memoryUsage.rss() > MAX_MEMORY_BYTES && process.exit(1), 100).unref();
  process.on("message", async (job: Job) => process.send?.(await answer(job)));
  return new Promise((resolve) => process.on("disconnect", resolve));
}
