import { z } from "zod";
import { decodeText } from "../text/decode.ts";

const MAX_OUTPUT_CHARACTERS = 4000;

const Text = z.union([z.string(), z.array(z.string()).transform((lines) => lines.join(""))]);

const Output = z.object({
  text: Text.optional(),
  data: z.record(z.string(), z.unknown()).optional(),
  traceback: z.array(z.string()).optional(),
});

const Notebook = z.object({
  cells: z.array(z.object({ cell_type: z.string(), source: Text, outputs: z.array(Output).default([]) })),
});

function outputText({ text, data = {}, traceback }: z.infer<typeof Output>): string {
  const plain = text ?? traceback?.join("\n") ?? Text.safeParse(data["text/plain"]).data ?? "";
  const whole = Bun.stripANSI(plain).trimEnd();
  const kept =
    whole.length > MAX_OUTPUT_CHARACTERS ? `${whole.slice(0, MAX_OUTPUT_CHARACTERS)}… [cut]` : whole;
  const pictures = Object.keys(data).filter((type) => type.startsWith("image/"));
  return [kept.toWellFormed(), ...pictures.map((type) => `[${type} left out]`)].filter(Boolean).join("\n");
}

/** The cells of a Jupyter notebook, in format 4, with the text of their outputs. */
export function notebookToText(bytes: Uint8Array): string {
  let notebook: z.infer<typeof Notebook>;
  try {
    notebook = Notebook.parse(JSON.parse(decodeText(bytes)));
  } catch {
    throw new Error("it is not a valid notebook");
  }
  return notebook.cells
    .map(({ cell_type, source, outputs }, at) => {
      const shown = outputs.map(outputText).filter(Boolean);
      const output = shown.length > 0 ? ["[Output]", ...shown] : [];
      return [`[Cell ${at + 1}: ${cell_type}]`, source.trimEnd(), ...output].join("\n");
    })
    .join("\n\n");
}
