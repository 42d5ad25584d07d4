import type { Encoding } from "./encoding.ts";
import { encoderFor } from "./splice.ts";

/** The bytes that an editor would save for this text. UTF-8 stands in for an encoding that cannot hold it. */
export async function encodeLike(text: string, { name, markLength }: Encoding): Promise<Uint8Array> {
  try {
    return (await encoderFor(name))(markLength > 0 ? `\ufeff${text}` : text);
  } catch {
    return Buffer.from(text);
  }
}
