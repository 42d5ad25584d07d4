import mammoth from "mammoth";
import { pageToMarkdown } from "./html.ts";

export async function docxToMarkdown(bytes: Uint8Array): Promise<string> {
  const convertImage = mammoth.images.imgElement(async () => ({ src: "" }));
  const { value } = await mammoth
    .convertToHtml({ buffer: Buffer.from(bytes) }, { convertImage, externalFileAccess: false })
    .catch(() => {
      throw new Error("it is not a valid DOCX file, or it needs a password");
    });
  return pageToMarkdown(value, "about:blank").text;
}
