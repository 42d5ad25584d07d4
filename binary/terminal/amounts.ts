export const counted = (count: number): string => count.toLocaleString("en-US");

export const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;
