/**
 * Takes the strings and numbers out of the fields' arguments in a document, without parsing it. What is left is its
 * **template**, and documents with one template share a plan.
 *
 * They may, because the template keeps all that validation asks of a literal: its kind, whether an integer fits 32 bits,
 * and which other literals it equals, which decides whether two fields merge. The arguments of directives and the defaults
 * of variables can change a plan, so they stay in the template.
 */
import { type Bytes, fromBytes, toBytes } from "../base/bytes.ts";

export interface DocumentTemplate {
  readonly text: Bytes;
  /** The distinct literals, in the order of the text. Each is valid both as GraphQL and as JSON. */
  readonly literals: readonly Bytes[];
  /** For each place that had a literal, which one. */
  readonly places: readonly number[];
}

/** A document with more holds a long list, which is seldom of the same length twice. */
const MOST_PLACES = 100;
/** Stands around what replaces a literal. A document that has it gets no template, so none can pose as another's. */
const MARK = "\0";

const MAY_HAVE_LITERAL = /["\d]/;
/** Each token that matters. What lies between them is white space, commas and other punctuation. */
const TOKEN =
  /[_A-Za-z]\w*|#[^\n\r]*|"(?:[^"\\\n\r]|\\.)*"(?!")|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?(?![\w.])|[^ \t\n\r,:$![\]=.]/g;
const PLAIN_STRING = /^[ -[\]-\xff]*$/;
const LONE_SURROGATE = /\p{Surrogate}/u;

/** Gives nothing for a document that has no such literal, or has anything unusual, such as a block string. */
export function templateOf(document: Bytes): DocumentTemplate | undefined {
  if (!MAY_HAVE_LITERAL.test(document) || document.includes(MARK)) return undefined;
  const literals: Bytes[] = [];
  const places: number[] = [];
  let text = "";
  let copied = 0;
  let braces = 0;
  let parentheses = 0;
  let isInFieldArguments = false;
  /** 1 just after an `@`, and 2 just after the name that follows it. */
  let directive = 0;

  TOKEN.lastIndex = 0;
  for (let match = TOKEN.exec(document); match; match = TOKEN.exec(document)) {
    const token = match[0];
    const first = token.charAt(0);
    if (first === "#") continue;
    const isName = first === "_" || (first >= "A" && first <= "Z") || (first >= "a" && first <= "z");
    if (first === "(") isInFieldArguments = parentheses++ === 0 && braces > 0 && directive !== 2;
    else if (first === ")") {
      parentheses--;
      isInFieldArguments = false;
    } else if (first === "{" || first === "}") braces += parentheses > 0 ? 0 : first === "{" ? 1 : -1;
    else if (!isName && first !== "@") {
      const literal = literalOf(token, document.charAt(TOKEN.lastIndex));
      if (!literal || places.length === MOST_PLACES) return undefined;
      if (isInFieldArguments) {
        const known = literals.indexOf(literal);
        const number = known < 0 ? literals.push(literal) - 1 : known;
        places.push(number);
        text += `${document.slice(copied, match.index)}${MARK}${kindOf(literal)}${number}${MARK}`;
        copied = TOKEN.lastIndex;
      }
    }
    directive = first === "@" ? 1 : isName && directive === 1 ? 2 : 0;
  }
  return places.length === 0 ? undefined : { text: text + document.slice(copied), literals, places };
}

/** One spelling for each value. Undefined for a token that is no literal, or that JSON would read in another way. */
function literalOf(token: Bytes, next: string): Bytes | undefined {
  if (token.length < 2 || token[0] !== '"')
    return /\d$/.test(token) && !/[\w.]/.test(next) && Number.isFinite(Number(token)) ? token : undefined;
  if (PLAIN_STRING.test(token)) return token;
  try {
    const value: string = JSON.parse(fromBytes(token));
    return LONE_SURROGATE.test(value) ? undefined : toBytes(JSON.stringify(value));
  } catch {
    return undefined;
  }
}

function kindOf(literal: Bytes): "string" | "float" | "int" | "long" {
  if (literal[0] === '"') return "string";
  if (/[.eE]/.test(literal)) return "float";
  return (Number(literal) | 0) === Number(literal) ? "int" : "long";
}

/**
 * For the planner, a literal is a variable whose name no client can write. The name has the literal's number, and the type
 * as which a location may get it in a variable. That is empty where only the text will do, as for a custom scalar.
 */
export const literalVariable = (number: number, type: string): string => `${number}:${type}`;

export function readLiteralVariable(name: string): { readonly number: number; readonly type: string } | undefined {
  const colon = name.indexOf(":");
  return colon < 0 ? undefined : { number: Number(name.slice(0, colon)), type: name.slice(colon + 1) };
}
