import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { decodeText } from "./decode.ts";
import { detectEncoding, isBinary } from "./detect.ts";

// biome-ignore format: a table
const words: Record<string, string[]> = {
  "windows-1252": ["café", "Größe", "año", "© 2020", "10 €", "25°C", "don’t", "“quoted”", "Müller", "à la", "µs", "a – b", "ÄNDERN", "não", "informação", "blåbær", "±1", "§ 4", "¿qué?", "m²", "é", "naïve…", "Datei »%s«", "« %s »"],
  shift_jis: ["日本語", "初期化", "テスト", "設定", "表示", "こんにちは", "合計を返す", "ｴﾗｰ ｺｰﾄﾞ", "東京", "価格", "①番目"],
  gbk: ["中文", "初始化", "你好", "测试", "用户", "配置文件", "返回结果", "注释", "价格", "你好，世界", "状态", "未知", "学习"],
  big5: ["中文", "測試", "使用者", "設定檔", "許功蓋"],
  "euc-kr": ["한국어", "초기화", "테스트", "사용자 설정"],
  "euc-jp": ["こんにちは", "テスト", "合計を返す"],
  "windows-1251": ["привет", "Ошибка", "файл", "проверка данных"],
  "koi8-r": ["привет", "проверка данных"],
  "windows-1250": ["błąd połączenia", "příliš žluťoučký kůň"],
  "windows-1253": ["καλημέρα κόσμε"],
  "windows-1254": ["bağlantı hatası"],
  "windows-1255": ["שלום עולם"],
  "windows-1256": ["مرحبا بالعالم"],
  "windows-874": ["สวัสดีครับ"],
};

const source = (comment: string) => `int main() {\n  // ${comment}\n  return 0;\n}\n`;

test.each(Object.entries(words))("one short comment in %s is read properly", (encoding, comments) => {
  const texts = comments.map(source);
  expect(texts.map((text) => decodeText(iconv.encode(text, encoding)))).toEqual(texts);
});

test.each(["utf-8", "utf-16le", "utf-16be"])("%s is read with or without a mark", (encoding) => {
  for (const text of [source("é 日本語 😀"), "a\n", "これは日本語の文です。\r\n二行目です。\r\n"]) {
    for (const addBOM of [true, false]) {
      const bytes = iconv.encode(text, encoding, { addBOM });
      expect([decodeText(bytes), isBinary(bytes)]).toEqual([text, false]);
    }
  }
});

test.each([
  ["# -*- coding: latin-1 -*-", "windows-1252"],
  ["#!/usr/bin/python\r\n# coding=cp932", "shift_jis"],
  ["# vim: set fileencoding=iso-8859-15 :", "iso-8859-15"],
  ["# encoding: euc_kr", "euc-kr"],
  ['<?xml version="1.0" encoding="GB2312"?>', "gbk"],
  ['<html>\n<meta charset="windows-1250">', "windows-1250"],
  ['@charset "koi8-r";', "koi8-r"],
  ["# coding: ascii", "utf-8"],
  ["# coding: nonsense", "utf-8"],
  ['open(path, encoding="latin-1")', "utf-8"],
])("%j means %s", (head, name) => {
  expect(detectEncoding(Buffer.from(`${head}\nx = 1\n`)).name).toBe(name);
});

test("a declaration settles a doubt, but not against real UTF-8", () => {
  const text = "# coding: iso-8859-15\nprice = '5 €'\n";
  expect(decodeText(iconv.encode(text, "iso-8859-15"))).toBe(text);
  expect(decodeText(Buffer.from(text))).toBe(text);
});

test("a short word in UTF-8 is not taken for GBK", () => {
  const texts = ["ΔΦ", "да", "µΩ", "ção", "שָׁ", "e\u0323\u0302", "ʃə", "°±", "Δ²", "λφ", "այ"].map(source);
  expect(texts.map((text) => decodeText(Buffer.from(text)))).toEqual(texts);
});

test("a stray byte does not spoil the rest of a UTF-8 file", () => {
  for (const word of ["日本語", "größer", "привет", "→"]) {
    const bytes = Buffer.concat([Buffer.from(`// ${word}\n// caf`), Buffer.from([0xe9, 0x0a])]);
    expect(decodeText(bytes)).toBe(`// ${word}\n// café\n`);
  }
});

test("images, tables of numbers and UTF-32 are binary, and a coloured log is not", () => {
  expect(isBinary(Buffer.from("89504e470d0a1a0a0000000d49484452", "hex"))).toBe(true);
  expect(isBinary(new Uint8Array(Uint16Array.from({ length: 300 }, (_, index) => index + 1).buffer))).toBe(
    true,
  );
  expect(isBinary(iconv.encode("text", "utf-32le", { addBOM: true }))).toBe(true);
  expect(isBinary(Buffer.from("\x1b[31mfailed\x1b[0m\n"))).toBe(false);
});
