import { crc32 } from "node:zlib";
import { MOST_DIMENSIONS } from "../../../native/vectors.ts";

/** Raise it when the layout changes, or the hash of a chunk, or the text that is embedded for one. */
export const VECTOR_FORMAT = 1;

// Four little-endian 32-bit words: a CRC-32 of all after it, the format, the dimensions and the count.
// Then the hash of each chunk as a double, and then the vectors, with one signed byte a dimension.
const HEADER_BYTES = 16;

/** Quantised vectors by the hash of their chunk. All are of one size. */
export type Vectors = Map<number, Int8Array>;

export interface Segment {
  dimensions: number;
  hashes: Float64Array;
  values: Int8Array;
}

export function encodeSegment(vectors: Vectors): Uint8Array {
  const dimensions = vectors.values().next().value?.length ?? 0;
  const bytes = Buffer.alloc(HEADER_BYTES + vectors.size * (8 + dimensions));
  bytes.writeUInt32LE(VECTOR_FORMAT, 4);
  bytes.writeUInt32LE(dimensions, 8);
  bytes.writeUInt32LE(vectors.size, 12);
  for (const [at, [hash, vector]] of [...vectors].entries()) {
    bytes.writeDoubleLE(hash, HEADER_BYTES + at * 8);
    bytes.set(vector, HEADER_BYTES + vectors.size * 8 + at * dimensions);
  }
  bytes.writeUInt32LE(crc32(bytes.subarray(4)), 0);
  return bytes;
}

/** Undefined if it is damaged. */
export function decodeSegment(bytes: Buffer): Segment | undefined {
  if (bytes.length < HEADER_BYTES || bytes.readUInt32LE(0) !== crc32(bytes.subarray(4))) return undefined;
  const dimensions = bytes.readUInt32LE(8);
  const count = bytes.readUInt32LE(12);
  if (bytes.readUInt32LE(4) !== VECTOR_FORMAT || dimensions === 0 || dimensions > MOST_DIMENSIONS)
    return undefined;
  if (bytes.length !== HEADER_BYTES + count * (8 + dimensions)) return undefined;

  return {
    dimensions,
    hashes: Float64Array.from({ length: count }, (_, at) => bytes.readDoubleLE(HEADER_BYTES + at * 8)),
    values: new Int8Array(bytes.buffer, bytes.byteOffset + HEADER_BYTES + count * 8, count * dimensions),
  };
}

export function vectorsOf({ dimensions, hashes, values }: Segment): [number, Int8Array][] {
  return Array.from(hashes, (hash, at) => [hash, values.subarray(at * dimensions, (at + 1) * dimensions)]);
}
