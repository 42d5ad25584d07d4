import { extname } from "node:path";

export type DocumentKind = "pdf" | "docx" | "notebook";

const KINDS: Record<string, DocumentKind | "image"> = {
  ".pdf": "pdf",
  ".docx": "docx",
  ".ipynb": "notebook",
  ".png": "image",
  ".jpg": "image",
  ".jpeg": "image",
  ".gif": "image",
  ".webp": "image",
  ".bmp": "image",
};

export function documentKind(path: string): DocumentKind | "image" | undefined {
  return KINDS[extname(path).toLowerCase()];
}
