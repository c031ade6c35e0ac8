/** Finds the GraphQL documents in JavaScript and TypeScript, without running any of it. */
import tokensOf, { type JSXToken, type Token } from "js-tokens";

export interface EmbeddedDocument {
  readonly text: string;
  /** Where the text starts in its file. */
  readonly line: number;
  /** Whether it is surely GraphQL. Any other only begins like an operation, and may be prose. */
  readonly isMarked: boolean;
  /** Whether the script puts part of a definition together as it runs. */
  readonly isComputed: boolean;
}

interface Literal {
  /** The texts around its `${…}`. */
  readonly pieces: string[];
  readonly line: number;
  readonly follows: string;
}

export const isScript = (file: string): boolean => /\.(?:[cm]?[jt]s|[jt]sx)$/i.test(file);

const MARK = /(?:\b(?:gql|graphql)\(?|\/\*\s*graphql\s*\*\/)$/i;
const DEFINITION = /^(?:\s|#.*\n)*(?:query|mutation|subscription|fragment)\b[^{]*\{/;
/** A keyword, perhaps a name and variables, and then a field that has arguments or fields of its own. Prose is not so. */
const OPERATION = /^\s*(?:query|mutation|subscription)\b\s*(?:\w+\s*)?(?:\([^{}]*\)\s*)?\{\s*\w+\s*(?::\s*\w+\s*)?[({]/;
const LONGEST_MARK = 32;

export function documentsInScript(file: string, source: string): EmbeddedDocument[] {
  // Plain TypeScript has no JSX, and its `<T>` would read as the start of an element.
  const tokens = /\.[cm]?ts$/i.test(file) ? tokensOf(source) : tokensOf(source, { jsx: true });
  return literalsIn(tokens).flatMap(({ pieces, line, follows }) => {
    const text = pieces.join("").replace(/\\([`$\\])/g, "$1");
    const isMarked = MARK.test(follows) || /^\s*#\s*graphql\b/i.test(text);
    // With no brace it is a name or a path, or only joins other documents.
    if (!(isMarked ? text.includes("{") : DEFINITION.test(text))) return [];
    // Between definitions a `${…}` adds fragments, which are found where they are written.
    const isComputed = pieces.some((_, index) => index > 0 && isWithinBraces(pieces.slice(0, index).join("")));
    return { text, line, isMarked: isMarked || (isComputed && OPERATION.test(text)), isComputed };
  });
}

const isWithinBraces = (start: string): boolean => start.split("{").length > start.split("}").length;

function literalsIn(tokens: Iterable<Token | JSXToken>): Literal[] {
  const literals: Literal[] = [];
  const open: Literal[] = [];
  let line = 1;
  let follows = "";
  for (const { type, value } of tokens) {
    if (type === "NoSubstitutionTemplate") literals.push({ pieces: [value.slice(1, -1)], line, follows });
    else if (type === "TemplateHead") open.push({ pieces: [value.slice(1, -2)], line, follows });
    else if (type === "TemplateMiddle") open.at(-1)?.pieces.push(value.slice(1, -2));
    else if (type === "TemplateTail") {
      open.at(-1)?.pieces.push(value.slice(1, -1));
      literals.push(...open.splice(-1));
    } else if (type === "StringLiteral") {
      const text = value.slice(1, -1).replace(/\\(["'nrt])/g, (_, escaped) => (/\w/.test(escaped) ? " " : escaped));
      literals.push({ pieces: [text], line, follows });
    }
    line += value.split("\n").length - 1;
    if (type === "IdentifierName") follows = value;
    else if (type !== "SingleLineComment") follows = (follows + value.trim()).slice(-LONGEST_MARK);
  }
  return literals;
}
