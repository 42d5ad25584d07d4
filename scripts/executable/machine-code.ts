import type { Arch, Platform } from "../targets.ts";

interface Format {
  platform: Platform;
  magic: Buffer;
  /** The header's number for its processor, if the rest of it is sound. */
  machine(header: Buffer): number | undefined;
  archs: Record<number, Arch>;
}

const SMALLEST_HEADER = 64;

const FORMATS: Format[] = [
  {
    // ELF: 64 bits, little-endian, version 1.
    platform: "linux",
    magic: Buffer.from("\x7fELF\x02\x01\x01", "latin1"),
    machine: (header) => (header.readUInt32LE(20) === 1 ? header.readUInt16LE(18) : undefined),
    archs: { 62: "x64", 183: "arm64" },
  },
  {
    // Mach-O, 64 bits: a program, a library or a bundle.
    platform: "darwin",
    magic: Buffer.from("cffaedfe", "hex"),
    machine: (header) => ([2, 6, 8].includes(header.readUInt32LE(12)) ? header.readUInt32LE(4) : undefined),
    archs: { 16777223: "x64", 16777228: "arm64" },
  },
  {
    // PE: the DOS header says where the real one is.
    platform: "win32",
    magic: Buffer.from("MZ"),
    machine(header) {
      const at = header.readUInt32LE(60);
      const isPe = at < 4096 && at + 6 <= header.length && header.toString("latin1", at, at + 4) === "PE\0\0";
      return isPe ? header.readUInt16LE(at + 4) : undefined;
    },
    archs: { 34404: "x64", 43620: "arm64" },
  },
];

/** The name of the target that a program or library is for, by its header. */
export function targetOf(bytes: Buffer): string | undefined {
  if (bytes.length < SMALLEST_HEADER) return undefined;
  const format = FORMATS.find(({ magic }) => magic.equals(bytes.subarray(0, magic.length)));
  const arch = format?.archs[format.machine(bytes) ?? 0];
  return arch && `${format.platform}-${arch}`;
}

/** The target of every program and library that is stored anywhere in `bytes`. */
export function targetsWithin(bytes: Buffer): string[] {
  const found: string[] = [];
  for (const { magic } of FORMATS) {
    for (let at = bytes.indexOf(magic); at >= 0; at = bytes.indexOf(magic, at + 1)) {
      const name = targetOf(bytes.subarray(at));
      if (name) found.push(name);
    }
  }
  return found;
}
