/** JSON with numbers that no double holds. In memory such a number is a string with a mark. */
const MARK = "#exact:";
const STRING_OR_NUMBER = /"(?:[^"\\]|\\.)*"|-?\d[\d.]*(?:[eE][+-]?\d+)?/g;
const MARKED = /"#exact:([^"]+)"/g;

export function exact(digits: string): string {
  return MARK + digits;
}

export function isExact(value: unknown): value is string {
  return typeof value === "string" && value.startsWith(MARK);
}

/** Refuses bytes that are not UTF-8, which `Buffer.toString` would mend in silence. */
export function readJson(utf8: Buffer): unknown {
  const text = new TextDecoder("utf-8", { fatal: true }).decode(utf8);
  const mark = (token: string): string => (token[0] === '"' || token.length < 17 ? token : `"${exact(token)}"`);
  return JSON.parse(/\d{9}/.test(text) ? text.replace(STRING_OR_NUMBER, mark) : text);
}

export function writeJson(value: unknown): string {
  return JSON.stringify(value).replace(MARKED, "$1");
}

/** As servers write it that keep to ASCII. */
export function escapeNonAscii(json: string): string {
  return json.replace(/[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}
