export function exactCount(count: number): string {
  return count.toLocaleString("en");
}

/** Such as 1.2k. */
export function roughCount(count: number): string {
  if (count < 1000) return String(count);
  const [value, unit] = count < 999_500 ? [count / 1000, "k"] : [count / 1_000_000, "M"];
  return `${Number(value.toFixed(value < 100 ? 1 : 0))}${unit}`;
}

export function counted(count: number, noun: string): string {
  return `${exactCount(count)} ${noun}${count === 1 ? "" : "s"}`;
}
