import { createHash } from "node:crypto";

// The layout is that of mach-o/loader.h and kern/cs_blobs.h. The signature itself is big-endian.
const HEADER_SIZE = 32;
const LC_SEGMENT_64 = 0x19;
const LC_CODE_SIGNATURE = 0x1d;
const CODE_DIRECTORY = 0xfade0c02;
const HASHES: Record<number, string> = { 1: "sha1", 2: "sha256" };

/** Where the last load command of a type is. */
function lastCommand(file: Buffer, type: number): number | undefined {
  let found: number | undefined;
  for (
    let count = file.readUInt32LE(16), at = HEADER_SIZE;
    count > 0;
    count--, at += file.readUInt32LE(at + 4)
  ) {
    if (file.readUInt32LE(at) === type) found = at;
  }
  return found;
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
  const command = lastCommand(file, LC_CODE_SIGNATURE);
  if (command === undefined) return "none";
  const start = file.readUInt32LE(command + 8);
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

/** The file as it was before it was signed. The signature is the end of the file and of its last segment. */
export function withoutSignature(signed: Buffer): Buffer {
  const command = lastCommand(signed, LC_CODE_SIGNATURE);
  const segment = lastCommand(signed, LC_SEGMENT_64);
  if (command === undefined || segment === undefined) return signed;

  const file = Buffer.from(signed.subarray(0, signed.readUInt32LE(command + 8)));
  file.writeBigUInt64LE(BigInt(file.length) - file.readBigUInt64LE(segment + 40), segment + 48);

  const size = file.readUInt32LE(command + 4);
  const end = HEADER_SIZE + file.readUInt32LE(20);
  file.copyWithin(command, command + size, end).fill(0, end - size, end);
  file.writeUInt32LE(file.readUInt32LE(16) - 1, 16);
  file.writeUInt32LE(end - size - HEADER_SIZE, 20);
  return file;
}
