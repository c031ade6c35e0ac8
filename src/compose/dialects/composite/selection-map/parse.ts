/** The grammar of FieldSelectionMap. Composite Schemas, Appendix A, "Language". */
import {
  type ArgumentNode,
  GraphQLError,
  Kind,
  Lexer,
  type ObjectValueNode,
  parseValue,
  Source,
  TokenKind,
} from "graphql";

/** A part of a map. `at` is its offset in the map's text. */
export type SelectedValue = PathField | SelectedType | SelectedObject | SelectedList | SelectedChoice;

/** `name(arguments)`, and what follows it on its path. */
export interface PathField {
  readonly kind: "field";
  readonly at: number;
  readonly name: string;
  readonly arguments: readonly ArgumentNode[];
  readonly below?: SelectedValue;
}

/** `<Type>.rest` */
export interface SelectedType {
  readonly kind: "on";
  readonly at: number;
  readonly type: string;
  readonly value: SelectedValue;
}

/** `{ name: value }` */
export interface SelectedObject {
  readonly kind: "object";
  readonly at: number;
  readonly members: readonly { readonly at: number; readonly name: string; readonly value: SelectedValue }[];
}

/** `[item]` */
export interface SelectedList {
  readonly kind: "list";
  readonly at: number;
  readonly item: SelectedValue;
}

/** `one | other` */
export interface SelectedChoice {
  readonly kind: "choice";
  readonly at: number;
  readonly options: readonly SelectedValue[];
}

/** What is wrong with a map, and at which offset of its text. */
export interface MapError {
  readonly message: string;
  readonly at: number;
}

export type ParsedMap =
  { readonly map: SelectedValue; readonly error?: never } | { readonly map?: never; readonly error: MapError };

/** Every pass over a map recurses, so its depth is bounded here, once. */
const MAX_DEPTH = 64;
const TOO_DEEP = `It nests more than ${MAX_DEPTH} levels deep.`;

const IGNORED = /(?:[\ufeff\t\n\r ,]+|#[^\n\r]*)/y;
const NAME = /[_A-Za-z]\w*/y;

/** `mayStartAtList` allows `[id]` with no field before it, which Grafbase writes for a lookup of many. */
export function parseSelectionMap(text: string, mayStartAtList = false): ParsedMap {
  try {
    return { map: new Parser(text, mayStartAtList).whole() };
  } catch (error) {
    if (error instanceof Stop) return { error: { message: error.message, at: error.at } };
    throw error;
  }
}

/** Unwinds the parser at the first error. */
class Stop extends Error {
  readonly at: number;

  constructor(message: string, at: number) {
    super(message);
    this.at = at;
  }
}

class Parser {
  readonly #text: string;
  readonly #mayStartAtList: boolean;
  /** Always at the start of a token, or at the end. */
  #at = 0;

  constructor(text: string, mayStartAtList: boolean) {
    this.#mayStartAtList = mayStartAtList;
    this.#text = text;
    this.#moveTo(0);
  }

  whole(): SelectedValue {
    const value = this.#value(0);
    if (this.#at < this.#text.length) throw this.#expected('"|" or the end of the map');
    return value;
  }

  #value(depth: number): SelectedValue {
    this.#take("|");
    const first = this.#entry(depth);
    const options = [first];
    while (this.#take("|")) options.push(this.#entry(depth));
    return options.length === 1 ? first : { kind: "choice", at: first.at, options };
  }

  #entry(depth: number): SelectedValue {
    if (this.#sees("{")) return this.#object(depth);
    if (this.#mayStartAtList && this.#sees("[")) return this.#list(depth);
    return this.#sees("<") ? this.#condition(depth) : this.#segment(depth);
  }

  #condition(depth: number): SelectedType {
    this.#expect("<");
    const at = this.#at;
    const type = this.#name("a type's name");
    this.#expect(">");
    this.#expect(".");
    return { kind: "on", at, type, value: this.#segment(depth + 1) };
  }

  #segment(depth: number): PathField {
    const field = this.#field(depth);
    if (this.#sees("<")) return { ...field, below: this.#condition(depth) };
    if (this.#sees("[")) return { ...field, below: this.#list(depth + 1) };
    if (!this.#take(".")) return field;
    return { ...field, below: this.#sees("{") ? this.#object(depth + 1) : this.#segment(depth + 1) };
  }

  #field(depth: number): PathField {
    const at = this.#start(depth);
    return { kind: "field", at, name: this.#name("a field's name"), arguments: this.#arguments() };
  }

  #object(depth: number): SelectedObject {
    const at = this.#start(depth);
    this.#expect("{");
    const members: SelectedObject["members"][number][] = [];
    do {
      if (members.length > 0 && !this.#match(NAME)) throw this.#expected(`a field's name or "}"`);
      const field = this.#field(depth + 1);
      const labelled = field.arguments.length === 0 && this.#take(":");
      members.push({ at: field.at, name: field.name, value: labelled ? this.#value(depth + 1) : field });
    } while (!this.#take("}"));
    return { kind: "object", at, members };
  }

  #list(depth: number): SelectedList {
    const at = this.#start(depth);
    this.#expect("[");
    const item = this.#sees("[") ? this.#list(depth + 1) : this.#value(depth + 1);
    if (this.#match(NAME)) {
      throw new Stop("A list selects one value for each item. For several fields, write [{ one, other }].", this.#at);
    }
    this.#expect("]");
    return { kind: "list", at, item };
  }

  /** Arguments are written as an input object's fields are, so GraphQL's own parser reads them as that. */
  #arguments(): ArgumentNode[] {
    if (!this.#sees("(")) return [];
    const start = this.#at;
    try {
      const end = this.#closingParenthesis();
      // The text starts with a brace, so the value is an object.
      const { fields } = parseValue(`{${this.#text.slice(start + 1, end)}}`, { noLocation: true }) as ObjectValueNode;
      if (fields.length === 0) throw new Stop(`Expected an argument's name, found ")".`, end);
      this.#moveTo(end + 1);
      return fields.map(({ name, value }) => ({ kind: Kind.ARGUMENT, name, value }));
    } catch (error) {
      if (!(error instanceof GraphQLError)) throw error;
      const at = start + (error.positions?.[0] ?? 0);
      const message = error.message.replace("Syntax Error: ", "");
      throw new Stop(this.#text[at] === ")" ? message.replace('"}"', '")"') : message, at);
    }
  }

  #closingParenthesis(): number {
    const lexer = new Lexer(new Source(this.#text.slice(this.#at)));
    for (let depth = 0; ; ) {
      const { kind, start } = lexer.advance();
      if (kind === TokenKind.PAREN_R) return this.#at + start;
      if (kind === TokenKind.EOF) throw new Stop('Expected ")", found the end of the map.', this.#text.length);
      if (kind === TokenKind.BRACE_L || kind === TokenKind.BRACKET_L) depth++;
      if (kind === TokenKind.BRACE_R || kind === TokenKind.BRACKET_R) depth--;
      if (depth < 0) throw new Stop(`Expected ")", found "${kind}".`, this.#at + start);
      if (depth > MAX_DEPTH) throw new Stop(TOO_DEEP, this.#at + start);
    }
  }

  #start(depth: number): number {
    if (depth > MAX_DEPTH) throw new Stop(TOO_DEEP, this.#at);
    return this.#at;
  }

  #name(what: string): string {
    const name = this.#match(NAME);
    if (!name) throw this.#expected(what);
    this.#moveTo(this.#at + name.length);
    return name;
  }

  #sees(mark: string): boolean {
    return this.#text[this.#at] === mark;
  }

  #take(mark: string): boolean {
    if (!this.#sees(mark)) return false;
    this.#moveTo(this.#at + 1);
    return true;
  }

  #expect(mark: string): void {
    if (!this.#take(mark)) throw this.#expected(`"${mark}"`);
  }

  #expected(what: string): Stop {
    const point = this.#text.codePointAt(this.#at);
    const found =
      point === undefined ? "the end of the map" : JSON.stringify(this.#match(NAME) ?? String.fromCodePoint(point));
    return new Stop(`Expected ${what}, found ${found}.`, this.#at);
  }

  #match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.#at;
    return pattern.exec(this.#text)?.[0];
  }

  #moveTo(offset: number): void {
    this.#at = offset;
    for (let gap = this.#match(IGNORED); gap; gap = this.#match(IGNORED)) this.#at += gap.length;
  }
}
