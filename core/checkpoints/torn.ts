/**
 * Whether `now` is what a crash leaves of a write in place from `old` to `wanted`. Such a write first adds the new
 * tail, then replaces the bytes from the start, and last cuts the file. So `now` holds nothing of the user's own.
 */
export function isTorn(now: Uint8Array, old: Uint8Array, wanted: Uint8Array): boolean {
  if (now.length < old.length || now.length > Math.max(old.length, wanted.length)) return false;

  let written = 0;
  while (written < now.length && now[written] === wanted[written]) written++;
  const same = (other: Uint8Array, start: number, end: number) =>
    Buffer.compare(now.subarray(start, end), other.subarray(start, end)) === 0;
  return same(old, written, old.length) && same(wanted, old.length, now.length);
}
