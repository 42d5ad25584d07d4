/** Compares in a time that does not depend on where the two differ. */
export function sameToken(given: string | null | undefined, expected: string): boolean {
  const candidate = given ?? "";
  let difference = candidate.length ^ expected.length;
  for (let at = 0; at < expected.length; at++)
    difference |= candidate.charCodeAt(at) ^ expected.charCodeAt(at);
  return difference === 0;
}
