import { getDocumentProxy } from "unpdf";

const MAX_PAGES = 2000;

/** The text of each page under a heading, until there is `enough`. */
export async function pdfToText(bytes: Uint8Array, enough: number): Promise<string> {
  const pdf = await getDocumentProxy(new Uint8Array(bytes), { verbosity: 0 }).catch((error) => {
    throw new Error(error?.name === "PasswordException" ? "it needs a password" : "it is not a valid PDF");
  });

  const pages: string[] = [];
  let size = 0;
  while (pages.length < Math.min(pdf.numPages, MAX_PAGES) && size <= enough) {
    const { items } = await (await pdf.getPage(pages.length + 1)).getTextContent();
    const text = items.map((item) => ("str" in item ? item.str + (item.hasEOL ? "\n" : "") : "")).join("");
    pages.push(text.trim());
    size += pages.at(-1)?.length ?? 0;
  }
  if (size === 0) throw new Error("it has no text, as with a scan. Use an OCR program on it first");
  return pages.map((text, at) => `[Page ${at + 1} of ${pdf.numPages}]\n${text}`).join("\n\n");
}
