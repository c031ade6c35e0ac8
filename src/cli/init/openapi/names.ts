/** GraphQL names for what a document calls by any text. */
import { isSchemaName } from "../../../base/schema-name.ts";

/** Gives each of its names once. */
export class NameScope {
  readonly #taken: Set<string>;

  constructor(reserved: readonly string[] = []) {
    this.#taken = new Set(reserved);
  }

  take(wanted: string): string {
    let name = wanted;
    for (let count = 2; this.#taken.has(name); count++) name = `${wanted}${count}`;
    this.#taken.add(name);
    return name;
  }

  /** A name for each text. One that is a name already keeps it, whatever stands before it. */
  takeAll(texts: readonly string[], spell: (text: string) => string): string[] {
    const kept = texts.map((text) => (spell(text) === text ? this.take(text) : undefined));
    return texts.map((text, index) => kept[index] ?? this.take(spell(text)));
  }
}

/** Accents are dropped, and a sign that would be all the difference between `+1` and `-1` is spelled out. */
function wordsOf(text: string): string[] {
  const plain = text.normalize("NFKD").replace(/\p{M}/gu, "").replace(/^\+/, "plus ").replace(/^-/, "minus ");
  return plain.match(/[A-Za-z\d]+/g) ?? [];
}

const capital = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);
const spelled = (name: string, otherwise: string): string => (name || otherwise).replace(/^\d/, "_$&");

export function fieldName(text: string): string {
  if (isSchemaName(text)) return text;
  const [first = "", ...rest] = wordsOf(text);
  return spelled(first.replace(/^[A-Z]+$|^./, (start) => start.toLowerCase()) + rest.map(capital).join(""), "field");
}

export const typeName = (text: string): string => spelled(wordsOf(text).map(capital).join(""), "Type");

export function valueName(text: string): string {
  const name = isSchemaName(text) ? text : spelled(wordsOf(text).join("_"), text === "" ? "EMPTY" : "VALUE");
  return name.replace(/^(true|false|null)$/, (keyword) => keyword.toUpperCase());
}
