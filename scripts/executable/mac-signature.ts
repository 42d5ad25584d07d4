import { createHash } from "node:crypto";

// The layout is that of mach-o/loader.h and kern/cs_blobs.h. The signature itself is big-endian.
const LC_CODE_SIGNATURE = 0x1d;
const CODE_DIRECTORY = 0xfade0c02;
const HASHES: Record<number, string> = { 1: "sha1", 2: "sha256" };

function signatureStart(file: Buffer): number | undefined {
  for (let count = file.readUInt32LE(16), at = 32; count > 0; count--, at += file.readUInt32LE(at + 4)) {
    if (file.readUInt32LE(at) === LC_CODE_SIGNATURE) return file.readUInt32LE(at + 8);
  }
  return undefined;
}

function matchesPages(directory: Buffer, signed: Buffer): boolean {
  const [hashesAt, pages, limit] = [16, 28, 32].map((at) => directory.readUInt32BE(at)) as [
    number,
    number,
    number,
  ];
  const hashSize = directory.readUInt8(36);
  const algorithm = HASHES[directory.readUInt8(37)];
  const pageSize = 2 ** directory.readUInt8(39);
  if (!algorithm || limit !== signed.length || pages !== Math.ceil(limit / pageSize)) return false;

  for (let page = 0; page < pages; page++) {
    const hash = createHash(algorithm).update(signed.subarray(page * pageSize, (page + 1) * pageSize));
    const at = hashesAt + page * hashSize;
    if (!hash.digest().equals(directory.subarray(at, at + hashSize))) return false;
  }
  return true;
}

/** Whether a Mach-O file's signature covers each of its pages as they are now. It says nothing of who signed. */
export function signatureOf(file: Buffer): "valid" | "broken" | "none" {
  const start = signatureStart(file);
  if (start === undefined) return "none";
  const signature = file.subarray(start);
  if (signature.length < 12 || signature.length < signature.readUInt32BE(4)) return "broken";

  const directories = Array.from({ length: signature.readUInt32BE(8) }, (_, index) =>
    signature.subarray(signature.readUInt32BE(16 + index * 8)),
  ).filter((blob) => blob.readUInt32BE(0) === CODE_DIRECTORY);
  const signed = file.subarray(0, start);
  return directories.length > 0 && directories.every((each) => matchesPages(each, signed))
    ? "valid"
    : "broken";
}
