import { homedir } from "node:os";
import { resolve } from "node:path";
import type { RequestOptions } from "../config/schema.ts";
import { messageOf, UserError } from "../errors.ts";

export type Tls = NonNullable<BunFetchRequestInit["tls"]>;

/** Relative paths start at `folder`. */
export async function tlsSettings(options: RequestOptions, folder: string): Promise<Tls> {
  const { verifySsl, caBundlePath = [], clientCertificate: client } = options;
  const locate = (path: string) => resolve(folder, path.replace(/^~(?=[/\\])/, homedir()));
  const own = await Promise.all([caBundlePath].flat().map((path) => readCertificates(locate(path))));

  // Naming one authority drops all others, so the usual ones are named too.
  const { getCACertificates } = await import("node:tls");
  const ca = [...new Set([...getCACertificates("default"), ...getCACertificates("system"), ...own.flat()])];
  const tls: Tls = { rejectUnauthorized: verifySsl !== false, ca };
  if (!client) return tls;

  const cert = (await readCertificates(locate(client.cert))).join("");
  const key = textOf(await readBytes(locate(client.key)));
  try {
    (await import("node:crypto")).createPrivateKey({ key, passphrase: client.passphrase });
  } catch {
    const advice = "It must be in PEM form, and an encrypted one needs clientCertificate.passphrase.";
    throw new UserError("config", `The private key in ${locate(client.key)} cannot be opened. ${advice}`);
  }
  return { ...tls, cert, key, passphrase: client.passphrase };
}

/** Takes PEM in any encoding, and the binary form that Windows exports by default. */
async function readCertificates(path: string): Promise<string[]> {
  const bytes = await readBytes(path);
  const blocks = textOf(bytes).match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g);
  const { X509Certificate } = await import("node:crypto");
  try {
    const forms = blocks?.map((block) => Buffer.from(block.split("-----")[2] ?? "", "base64")) ?? [bytes];
    return forms.map((form) => new X509Certificate(form).toString());
  } catch {
    throw new UserError("config", `${path} holds no valid certificate. Export it again, in PEM or DER form.`);
  }
}

async function readBytes(path: string): Promise<Buffer> {
  try {
    return Buffer.from(await Bun.file(path).arrayBuffer());
  } catch (error) {
    throw new UserError(
      "config",
      `requestOptions names a certificate file that cannot be read: ${messageOf(error)}`,
    );
  }
}

/** PEM is ASCII, so dropping all other bytes undoes UTF-16 and a byte-order mark alike. */
function textOf(bytes: Buffer): string {
  return bytes
    .toString("latin1")
    .replace(/\r\0?(\n\0?)?/g, "\n")
    .replace(/[^\n\x20-\x7e]/g, "");
}
