/**
 * Parses mappings and templates. Throws a `MappingError`, and nothing else. White space and `#` comments may stand
 * between any two tokens.
 *
 *     mapping = item*                        a lone path gives its bare value
 *     item    = key ":" block | (key ":")? path block?
 *     block   = "{" item* "}"
 *     path    = (key | "$" | "$"name | "@" | "$(" expr ")") step*
 *     step    = "?" | "." key | "->" name ("(" expr,* ")")?
 *     expr    = term ("??" term)* | term ("?!" term)*
 *     term    = (literal step* | path) block?
 *     literal = string | number | true | false | null | "[" expr,* "]" | "{" (key ":" expr),* "}"
 */
import { suggest } from "../base/suggest.ts";
import { numberFrom } from "./json.ts";
import { METHODS } from "./methods.ts";
import {
  type Expression,
  type Item,
  MappingError,
  type PathStepNode,
  type Start,
  type StringTemplate,
} from "./syntax.ts";

/** All that follows a parser walks its result by recursion. */
const MOST_DEPTH = 64;
const INPUT: Start = { kind: "input" };

const IGNORED = /(?:[\s\ufeff]|#[^\n\r]*)*/y;
const NAME = /[A-Za-z_]\w*/y;
const VARIABLE = /\$[A-Za-z_]\w*/y;
const KEYWORD = /(?:true|false|null)\b/y;
const NUMBER = /-?\s*(?:\d+\.?\d*|\.\d+)/y;
const STRING = /'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"/sy;
const OPTIONAL = /\?(?![?!])/y;
const FALLBACK = /\?[?!]/y;

/** `version` is the minor version of the connect specification that the schema links. */
export function parseMapping(text: string, version: number): Expression {
  const parser = new Parser(text, version, 0);
  const mapping = parser.mapping();
  if (!parser.isAtEnd()) parser.fail("a name, a string or a path that starts with $");
  return mapping;
}

export function parseTemplate(text: string, version: number): StringTemplate {
  const pieces: (string | Expression)[] = [];
  let from = 0;
  for (let open = text.indexOf("{"); open >= 0; open = text.indexOf("{", from)) {
    const parser = new Parser(text, version, open);
    pieces.push(text.slice(from, open), parser.placeholder());
    from = parser.at;
  }
  return [...pieces, text.slice(from)].filter((piece) => piece !== "");
}

const bare = (at: number, start: Start, block?: readonly Item[]): Expression => ({ at, start, steps: [], block });

class Parser {
  at: number;
  readonly #text: string;
  readonly #version: number;
  /** The variables that `->as` has bound on the way here, the innermost last. */
  readonly #bound: { readonly name: string; readonly slot: number }[] = [];
  #depth = 0;

  constructor(text: string, version: number, at: number) {
    this.#text = text;
    this.#version = version;
    this.at = at;
  }

  mapping(): Expression {
    const at = this.#next();
    const items = this.#items();
    return items.length === 1 && items[0] && items[0].key === undefined ? items[0].value : bare(at, INPUT, items);
  }

  placeholder(): Expression {
    this.#expect("{");
    if (this.#sees("}")) this.fail("a path such as $args.id");
    const mapping = this.mapping();
    this.#expect("}");
    return mapping;
  }

  isAtEnd(): boolean {
    return this.#next() === this.#text.length;
  }

  fail(expected: string): never {
    const found = this.isAtEnd() ? "the end" : JSON.stringify(this.#text.charAt(this.at));
    const isOpenString = /["']/.test(this.#text.charAt(this.at)) && !this.#token(STRING, false);
    throw new MappingError(
      isOpenString ? "This string has no end." : `Expected ${expected}, but found ${found}.`,
      this.at,
    );
  }

  #items(): Item[] {
    const items: Item[] = [];
    while (!this.isAtEnd() && !this.#sees("}")) items.push(this.#item());
    const loose = items.length > 1 && items.find(({ key, value }) => key === undefined && !value.block);
    if (loose)
      throw new MappingError("This path has no name. Write an alias before it, or a block { … } after it.", loose.at);
    return items;
  }

  #item(): Item {
    const at = this.#next();
    if (this.#sees(",")) throw new MappingError("A block has no commas. Remove this one.", at);
    if (this.#sees("...")) throw new MappingError("... came with connect/v0.4, which serger does not implement.", at);
    const key = this.#key();
    if (key !== undefined && this.#take(":")) {
      const value = this.#sees("{") ? bare(this.at, INPUT, this.#block()) : this.#path();
      return { at, key, value };
    }
    this.at = at;
    const value = this.#path();
    const isSingleKey = key !== undefined && value.steps.slice(1).every(({ kind }) => kind === "optional");
    return isSingleKey ? { at, key, value } : { at, value };
  }

  #block(): Item[] {
    return this.#nested("{", "}", () => this.#items());
  }

  #path(): Expression {
    const at = this.#next();
    const key = this.#key();
    if (key !== undefined) return this.#rest(at, INPUT, [{ kind: "key", at, key }]);
    if (this.#take("@")) return this.#rest(at, { kind: "subject" });
    const name = this.#token(VARIABLE);
    if (name) {
      const slot = this.#bound.findLast((binding) => binding.name === name)?.slot;
      return this.#rest(at, slot === undefined ? { kind: "variable", name: name.slice(1) } : { kind: "bound", slot });
    }
    if (!this.#take("$")) {
      const isLiteral = this.#token(NUMBER, false) || this.#sees("[");
      if (isLiteral) throw new MappingError("A constant must stand in $( ), as in $(1).", at);
      this.fail("a name, a string or a path that starts with $");
    }
    if (!this.#sees("(")) return this.#rest(at, INPUT);
    const options = [this.#nested("(", ")", () => this.#expression())];
    return this.#rest(at, { kind: "fallback", keepsNull: true, options });
  }

  /** The steps and the block that follow a path's start. */
  #rest(at: number, start: Start, steps: PathStepNode[] = []): Expression {
    const outer = this.#bound.length;
    for (let step = this.#step(); step; step = this.#step()) steps.push(step);
    const block = this.#sees("{") ? this.#block() : undefined;
    this.#bound.length = outer;
    return { at, start, steps, block };
  }

  #step(): PathStepNode | undefined {
    if (this.#token(OPTIONAL)) {
      this.#since(3, "?", this.at - 1);
      return { kind: "optional" };
    }
    if (this.#take("->")) return this.#method();
    if (this.#sees("...") || !this.#take(".")) return undefined;
    const at = this.#next();
    return { kind: "key", at, key: this.#key() ?? this.fail("a name or a string after the dot") };
  }

  #method(): PathStepNode {
    const at = this.#next();
    const name = this.#token(NAME) ?? this.fail("the name of a method");
    if (name === "as") return this.#binding(at);
    const method = METHODS.get(name);
    if (!method) throw new MappingError(`There is no method ${name}. ${suggest(name, [...METHODS.keys()])}`, at);
    const given = this.#sees("(") ? this.#list("(", ")", () => this.#expression()) : [];
    const [least, most] = method.takes;
    if (given.length >= least && given.length <= most) return { kind: "method", at, name, arguments: given };
    const range = least === most ? `${least}` : Number.isFinite(most) ? `${least} or ${most}` : `${least} or more`;
    throw new MappingError(
      `${name} takes ${range} argument${most === 1 ? "" : "s"}, and is given ${given.length}.`,
      at,
    );
  }

  /** Its place in the text is its slot. */
  #binding(slot: number): PathStepNode {
    return this.#nested("(", ")", () => {
      const name = this.#token(VARIABLE) ?? this.fail("a variable to bind, such as $item");
      const value = this.#take(",") && !this.#sees(")") ? this.#expression() : undefined;
      if (value) this.#take(",");
      this.#bound.push({ name, slot });
      return { kind: "bind", slot, value };
    });
  }

  #expression(): Expression {
    const first = this.#term();
    const operator = this.#token(FALLBACK, false);
    if (!operator) return first;
    this.#since(3, operator, this.at);
    const options = [first];
    while (this.#take(operator)) options.push(this.#term());
    if (this.#token(FALLBACK, false))
      throw new MappingError("?? and ?! cannot be mixed. Put one of them in $( ).", this.at);
    return bare(first.at, { kind: "fallback", keepsNull: operator === "?!", options });
  }

  #term(): Expression {
    const at = this.#next();
    const literal = this.#literal();
    if (literal) return this.#rest(at, literal);
    const isKey = this.#token(NAME, false) !== undefined;
    if (!isKey && !this.#sees("$") && !this.#sees("@")) this.fail("a value");
    const path = this.#path();
    if (isKey && path.steps.length === 1) this.#since(3, "A key without $. before it", at);
    return path;
  }

  #literal(): Start | undefined {
    if (this.#sees("[")) return { kind: "list", items: this.#list("[", "]", () => this.#expression()) };
    if (this.#sees("{")) return { kind: "object", members: this.#list("{", "}", () => this.#member()) };
    const keyword = this.#token(KEYWORD);
    if (keyword) return { kind: "constant", value: JSON.parse(keyword) };
    const number = this.#token(NUMBER);
    const value = number === undefined ? this.#string() : numberFrom(number.replace(/\s/g, ""));
    return value === undefined ? undefined : { kind: "constant", value };
  }

  #member(): Required<Item> {
    const at = this.#next();
    const key = this.#key() ?? this.fail("a name or a string");
    this.#expect(":");
    return { at, key, value: this.#expression() };
  }

  #key(): string | undefined {
    return this.#token(NAME) ?? this.#string();
  }

  #string(): string | undefined {
    const quoted = this.#token(STRING);
    return quoted?.slice(1, -1).replace(/\\(.)/gs, (_, escaped: string) => (escaped === "n" ? "\n" : escaped));
  }

  #list<Value>(open: string, close: string, read: () => Value): Value[] {
    return this.#nested(open, close, () => {
      const values: Value[] = [];
      while (!this.#sees(close)) {
        values.push(read());
        if (!this.#take(",") && !this.#sees(close)) this.fail(`"," or "${close}"`);
      }
      return values;
    });
  }

  #nested<Value>(open: string, close: string, read: () => Value): Value {
    this.#expect(open);
    if (++this.#depth > MOST_DEPTH)
      throw new MappingError(`A mapping may nest at most ${MOST_DEPTH} deep. Flatten it.`, this.at - 1);
    const value = read();
    this.#depth--;
    this.#expect(close);
    return value;
  }

  #since(version: number, what: string, at: number): void {
    if (this.#version < version)
      throw new MappingError(`${what} came with connect/v0.${version}. Link that version.`, at);
  }

  /** Moves to the next token, and gives its offset. */
  #next(): number {
    IGNORED.lastIndex = this.at;
    IGNORED.test(this.#text);
    this.at = IGNORED.lastIndex;
    return this.at;
  }

  #token(pattern: RegExp, takes = true): string | undefined {
    pattern.lastIndex = this.#next();
    const token = pattern.exec(this.#text)?.[0];
    if (token && takes) this.at += token.length;
    return token;
  }

  #sees(text: string): boolean {
    return this.#text.startsWith(text, this.#next());
  }

  #take(text: string): boolean {
    const isThere = this.#sees(text);
    if (isThere) this.at += text.length;
    return isThere;
  }

  #expect(text: string): void {
    if (!this.#take(text)) this.fail(`"${text}"`);
  }
}
