import type { IndexHit } from "../../protocol/methods/index.ts";
import { readIndexedText } from "./read-text.ts";

const LINE_WIDTH = 160;
const MOST_WORDS = 32;
/** Enough of a word to match its other forms. */
const STEM_LENGTH = 5;

export interface ExcerptLine {
  line: number;
  text: string;
}

/** Up to `count` lines of a hit that show best why it was found, in their order. */
export async function excerptOf(hit: IndexHit, query: string, count: number): Promise<ExcerptLine[]> {
  const lines = (await readIndexedText(hit.path))
    .split("\n", hit.endLine)
    .slice(hit.startLine - 1)
    .map((text, at) => ({
      line: hit.startLine + at,
      text: text.trim(),
      lower: text.normalize().toLowerCase(),
    }))
    .filter(({ text }) => /[\p{L}\p{N}]/u.test(text));

  // A word that is on few of the lines says the most.
  const words = wordsOf(query).map((word) => ({
    word,
    worth: 1 / Math.sqrt(lines.filter(({ lower }) => lower.includes(word)).length),
  }));
  const names = new Set(namesIn(query.toLowerCase()));
  const scoreOf = (lower: string): number => {
    const whole = new Set(namesIn(lower).filter((name) => names.has(name)));
    const found = words.filter(({ word }) => lower.includes(word));
    return (
      found.reduce((sum, { word, worth }) => sum + worth * (whole.has(word) ? 2 : 1), 0) * weightOf(lower)
    );
  };

  return lines
    .map((line) => ({ ...line, score: scoreOf(line.lower) }))
    .sort((a, b) => b.score - a.score)
    .filter(({ score }, place) => place === 0 || score > 0)
    .slice(0, count)
    .sort((a, b) => a.line - b.line)
    .map(({ line, text }) => ({ line, text: shortened(text) }));
}

function namesIn(text: string): string[] {
  return text.normalize().match(/[\p{L}\p{N}_]+/gu) ?? [];
}

function wordsOf(query: string): string[] {
  const names = namesIn(query).slice(0, MOST_WORDS);
  const parts = names.flatMap((name) => name.split(/_|(?<=\p{Ll})(?=\p{Lu})|(?=\p{Script=Han})/u));
  const words = [...names, ...parts.map((part) => part.slice(0, STEM_LENGTH))].map((word) =>
    word.toLowerCase(),
  );
  return [...new Set(words)].filter((word) => !/^(\w{0,2}|the|and|how|are|for)$/.test(word));
}

/** Code that opens a block counts for more than a comment. */
function weightOf(line: string): number {
  if (/^\s*(\/[/*]|[*#] )/.test(line)) return 0.7;
  return /[{:(]\s*$/.test(line) ? 1.3 : 1;
}

function shortened(text: string): string {
  return text.length > LINE_WIDTH ? `${text.slice(0, LINE_WIDTH).toWellFormed()}…` : text;
}
