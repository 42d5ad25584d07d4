import { type Character, characterReader } from "./characters.ts";
import { type Language, languages } from "./languages.ts";

const SAMPLE_BYTES = 1024;

// Costs are in bits: about how surprising a character is in the text of a language.
const ASCII_COST = 5;
const INVALID_COST = 40;
const FOREIGN_COST = 20;

const COMMON_SYMBOLS = "©®™°±µ²³½€£¥§«»“”„‘’–—…•·×÷¿¡ºª´№\u00a0";
const VOWELS = /[аеёиоуыьэюяіїєαεηιουωάέήίόύώ]/i;
const WORD_JOINERS = "’–—…·´×\u00a0";
const NARROW_KANA = /[\uff61-\uff9f]/;
const WIDE_PUNCTUATION = /[\u3000-\u3011\u30fb\uff01-\uff5e“”‘’…—※→○●■□★]/;

/** A character of the sample, with what a cost depends on. */
interface Occurrence extends Character {
  /** Its first two bytes. */
  code: number;
  before: string;
  after: string;
}

/**
 * Picks the encoding in which bytes that are not valid UTF-8 read as the likeliest text.
 * Statistical detectors need a few sentences, and a source file often has one word to go by.
 */
export function guessEncoding(bytes: Uint8Array, declared: string | undefined): string {
  const sample = sampleOf(bytes);
  const readings = new Map<string, Occurrence[]>();
  const reading = (name: string) => {
    const found = readings.get(name) ?? occurrences(sample, name);
    readings.set(name, found);
    return found;
  };

  if (declared) {
    const characters = reading(declared);
    if (characters.filter(({ valid }) => !valid).length <= characters.length / 10) return declared;
  }

  // Charged against the ASCII that an encoding swallows as second bytes.
  const cost = (name: string, costOf: (character: Occurrence) => number) =>
    reading(name).reduce((sum, character) => sum + costOf(character) - ASCII_COST * character.length, 0);

  let best = { name: "utf-8", cost: 4 + cost("utf-8", utf8Cost) };
  for (const language of languages) {
    const total = language.rarity + cost(language.encoding, (character) => costIn(language, character));
    if (total < best.cost) best = { name: language.encoding, cost: total };
  }

  const needsFourBytes = best.name === "gbk" && reading("gbk").some(({ length }) => length === 4);
  return needsFourBytes ? "gb18030" : best.name;
}

/** The stretches around bytes outside ASCII. Each starts and ends between characters in any encoding. */
function sampleOf(bytes: Uint8Array): Uint8Array {
  const sample: number[] = [];
  let sinceHigh = 4;

  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at] ?? 0;
    if (byte >= 0x80) {
      if (sinceHigh >= 4) sample.push(0x20, bytes[at - 1] ?? 0x20);
      sinceHigh = 0;
    }
    if (sinceHigh++ < 3) sample.push(byte);
    else sinceHigh = 4;
    if (sample.length >= SAMPLE_BYTES * (byte < 0x30 ? 1 : 4)) break;
  }
  return Uint8Array.from(sample);
}

function occurrences(sample: Uint8Array, name: string): Occurrence[] {
  const read = characterReader(name);
  const found: Occurrence[] = [];
  let before = " ";
  let last: Occurrence | undefined;

  for (let at = 0; at < sample.length; ) {
    const character = read(sample, at);
    const code = (sample[at] ?? 0) * 256 + (sample[at + 1] ?? 0);
    if (last) last.after = character.text;
    last = code >= 0x8000 ? { ...character, code, before, after: " " } : undefined;
    if (last) found.push(last);
    before = character.text;
    at += character.length;
  }
  return found;
}

/** UTF-8 with stray bytes. Other encodings form valid sequences by chance, but seldom of real letters. */
function utf8Cost({ text, length, valid }: Occurrence): number {
  if (!valid) return 17;
  if (length > 2) return 10;
  return /[\u00a0-\u017f\u0391-\u03c9\u0401-\u0457\u05d0-\u05ea\u0621-\u064a]/.test(text) ? 8 : FOREIGN_COST;
}

function costIn(language: Language, character: Occurrence): number {
  const { text, before, after, valid } = character;
  if (!valid || /[\u0080-\u009f\ue000-\uf8ff]/.test(text)) return INVALID_COST;

  const asciiNeighbours = Number(/[a-z]/i.test(before)) + Number(/[a-z]/i.test(after));
  if (language.script === "ideographs") return ideographCost(language, character) + 4 * asciiNeighbours;

  const exact = language.letters.indexOf(text);
  const rank = exact >= 0 ? exact : language.letters.indexOf(text.toLowerCase());
  if (rank < 0) return symbolCost(character);

  const capital = text !== text.toLowerCase();
  const caseCost = !capital ? 0 : /\p{Ll}/u.test(before) ? 10 : /\p{Lu}/u.test(before) ? 1 : 2.5;
  const alone = !isLetter(before) && !isLetter(after);

  if (language.script === "latin") {
    const followsAccent = before > "\u007f" && isLetter(before);
    return 5.5 + rank / 4 + caseCost + (followsAccent ? 2 : 0) + (alone ? 4 : asciiNeighbours === 0 ? 2 : 0);
  }
  return 3.5 + rank / 8 + caseCost + spellingCost(character) + 9 * asciiNeighbours + (alone ? 5 : 0);
}

/** Alphabets share their byte ranges, so the shape of a word has to tell them apart. */
function spellingCost({ text, before, after }: Occurrence): number {
  if ("ςםןךףץةى".includes(text)) return isLetter(after) ? 10 : -3;
  if ("ыьъ".includes(text) && (!isLetter(before) || VOWELS.test(before))) return 10;
  if (!/[\u0370-\u04ff]/.test(text) || !isLetter(before)) return 0;
  return VOWELS.test(text) === VOWELS.test(before) ? 1.2 : -0.6;
}

function symbolCost({ text, before, after }: Occurrence): number {
  if (!COMMON_SYMBOLS.includes(text)) return isLetter(text) ? 15 : FOREIGN_COST;
  const insideWord = isLetter(before) && isLetter(after) && !WORD_JOINERS.includes(text);
  const opensLate = "¿¡«„".includes(text) && isLetter(before);
  if (opensLate) return FOREIGN_COST;
  return 8 + (insideWord ? 8 : 0) + (before > "\u007f" && !isLetter(before) ? 4 : 0);
}

/** Each national standard puts its everyday characters in a first block. */
const EVERYDAY: Record<string, [first: number, last: number]> = {
  shift_jis: [0x889f, 0x9872],
  "euc-jp": [0xb0a1, 0xcfd3],
  gbk: [0xb0a1, 0xd7f9],
  big5: [0xa440, 0xc67e],
  "euc-kr": [0xb0a1, 0xc8fe],
};

function ideographCost({ encoding, letters }: Language, character: Occurrence): number {
  const { text, code, length, before, after } = character;
  const japanese = encoding === "shift_jis" || encoding === "euc-jp";
  if ("ぁぃぅぇぉゃゅょゎゐゑヮヰヱ".includes(text)) return japanese ? 11 : 16;
  if (/[\u3041-\u30fa\u30fc]/.test(text)) return japanese ? 7 : 16;
  if (NARROW_KANA.test(text)) return length === 1 && NARROW_KANA.test(before + after) ? 10 : 16;
  if (WIDE_PUNCTUATION.test(text)) return 9;

  const rank = letters.indexOf(text);
  if (rank >= 0) return encoding === "euc-kr" ? 7 + rank / 70 : Math.min(9.5, 8 + rank / 200);

  const [first, last] = EVERYDAY[encoding] ?? [0, 0];
  const extension = (encoding === "gbk" || encoding === "euc-kr") && (code & 0xff) < 0xa1;
  return code >= first && code <= last && !extension ? 15 : 22;
}

function isLetter(text: string): boolean {
  return /[\p{L}\p{M}]/u.test(text);
}
