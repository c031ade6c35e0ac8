import { expect, test } from "vitest";
import { decodeText } from "../../src/base/text-files.ts";

const utf16 = (text) => Buffer.from(text, "utf16le");
const SHORT = "a: café";
const LONG = `${"type Query { menu: String }\n".repeat(10_000)}# señor\n`;

test.each([
  ["UTF-8", (text) => Buffer.from(text)],
  ["UTF-8 with a mark and CRLF", (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`)],
  ["UTF-16 LE", utf16],
  ["UTF-16 LE with a mark", (text) => utf16(`\ufeff${text}`)],
  ["UTF-16 BE", (text) => utf16(text).swap16()],
  ["UTF-16 BE with a mark", (text) => utf16(`\ufeff${text}`).swap16()],
  ["Windows-1252", (text) => Buffer.from(text, "latin1")],
])("%s opens, be it short or long with its one accent at the end", (_, save) => {
  expect(decodeText(save(SHORT))).toBe(SHORT);
  expect(decodeText(save(LONG)) === LONG).toBe(true);
});

test("Windows-1252 has its quotation marks and its euro sign", () => {
  expect(decodeText(Buffer.from("# \x93five\x94 \x96 \x805\n", "latin1"))).toBe("# “five” – €5\n");
});

test.each([
  "",
  "é",
  "{a}\n# señor\n",
  "# 日本語 🌱",
  "BM: é",
  "# coding: cp1252\na: é",
  "a: +AGE-",
  "# \f\x7f é",
  "# \x1b[1m é",
  "a: é\0b",
])("the valid UTF-8 of %j is taken for nothing else", (text) => {
  expect(decodeText(Buffer.from(text))).toBe(text);
});
