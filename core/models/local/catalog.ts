import { homedir, totalmem } from "node:os";
import { join, resolve } from "node:path";
import { UserError } from "../../errors.ts";

export interface Offer {
  id: string;
  title: string;
  note: string;
  /** On Hugging Face. */
  repository: string;
  file: string;
  /** Roughly. The host gives the exact size and the checksum when the file is fetched. */
  bytes: number;
}

/** Smallest first. All are under the Apache 2.0 licence, and need no account. */
export const offers: readonly Offer[] = [
  {
    id: "qwen2.5-coder-1.5b",
    title: "Qwen2.5 Coder 1.5B",
    note: "For completion and short questions",
    repository: "Qwen/Qwen2.5-Coder-1.5B-Instruct-GGUF",
    file: "qwen2.5-coder-1.5b-instruct-q4_k_m.gguf",
    bytes: 1.1e9,
  },
  {
    id: "qwen3.5-4b",
    title: "Qwen3.5 4B",
    note: "For small tasks on a laptop",
    repository: "unsloth/Qwen3.5-4B-GGUF",
    file: "Qwen3.5-4B-Q4_K_M.gguf",
    bytes: 2.7e9,
  },
  {
    id: "qwen3.5-9b",
    title: "Qwen3.5 9B",
    note: "More able, and slow without a GPU",
    repository: "unsloth/Qwen3.5-9B-GGUF",
    file: "Qwen3.5-9B-Q4_K_M.gguf",
    bytes: 5.7e9,
  },
  {
    id: "qwen3-coder-30b",
    title: "Qwen3 Coder 30B",
    note: "Made for agents",
    repository: "unsloth/Qwen3-Coder-30B-A3B-Instruct-GGUF",
    file: "Qwen3-Coder-30B-A3B-Instruct-Q4_K_M.gguf",
    bytes: 18.6e9,
  },
];

/** For the system, an editor and the model's window. */
const SPARE_MEMORY = 3.5e9;

export function machineMemory(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Infinity);
}

export function fitsIn(memory: number, { bytes }: Offer): boolean {
  return bytes * 1.2 + SPARE_MEMORY <= memory;
}

export function offerOf(model: string): Offer | undefined {
  return offers.find(({ id }) => id === model.toLowerCase());
}

export function namesAModel(model: string): boolean {
  return offerOf(model) !== undefined || /[\\/]|\.gguf$/i.test(model);
}

/** Where a `model` of the config is: an offer's id, or a path that starts from `folder`. */
export function modelFile(home: string, model: string, folder: string): string {
  const offer = offerOf(model);
  if (offer) return join(home, "models", offer.file);
  if (namesAModel(model))
    return resolve(
      folder,
      model.replace(/^~(?=[\\/])/, () => homedir()),
    );

  const ids = offers.map(({ id }) => id).join(", ");
  throw new UserError(
    "config",
    `There is no built-in model "${model}". Give the path of a GGUF file, or one of: ${ids}.`,
  );
}

/** Says what is wrong with a file before a process is started for it. */
export async function checkModelFile(path: string): Promise<void> {
  const file = Bun.file(path);
  if (!(await file.exists()))
    throw new UserError("config", `There is no model file at ${path}. Check the path.`);
  if ((await file.slice(0, 4).text()) !== "GGUF")
    throw new UserError("config", `${path} is not a GGUF file. Download the model again in that format.`);
}
