/** Parses an argument template. It is GraphQL's syntax for arguments, plus insertions and single quotes. */
import { type ConstValueNode, Kind, type ObjectFieldNode, parseValue, type ValueNode } from "graphql";
import { type InvalidSyntax, parsing } from "./syntax.ts";

export type TemplateValue =
  | { readonly kind: "insertion"; readonly path: readonly string[] }
  /** One that holds an insertion. Any other object is a constant. */
  | { readonly kind: "object"; readonly members: Template }
  | { readonly kind: "constant"; readonly node: ConstValueNode };

export type Template = ReadonlyMap<string, TemplateValue>;

/** Block strings, strings and comments, to be left alone; then our two additions. An open one runs to the end. */
const TOKENS = /"""(?:\\"""|[\s\S])*?(?:"""|$)|"(?:\\.|[^"\\])*"?|#.*|'((?:\\.|[^'\\])*)('?)|\$[\w.]*/g;
const INSERTION = /^\$(\.[A-Za-z_]\w*)+$/;

export function parseTemplate(text: string): Template | InvalidSyntax {
  return parsing(text, () => {
    const paths = new Map<string, string[]>();
    const graphql = text.replace(TOKENS, (token, quoted: string | undefined, closed: string | undefined) => {
      if (quoted !== undefined) return doubleQuoted(quoted, closed === "'");
      if (token.startsWith("#")) return "";
      if (!token.startsWith("$")) return token;
      if (!INSERTION.test(token))
        throw new SyntaxError(`${token} is no insertion, which looks like $.id or $.owner.id.`);
      const variable = `insertion${paths.size}`;
      paths.set(variable, token.split(".").slice(1));
      return `$${variable} `;
    });
    const bare = /^\((.*)\)$/s.exec(graphql.trim())?.[1] ?? graphql;
    const object = parseValue(`{${bare}}`, { noLocation: true });
    return membersOf(object.kind === Kind.OBJECT ? object.fields : [], paths);
  });
}

function doubleQuoted(content: string, closed: boolean): string {
  if (!closed) throw new SyntaxError("A string in single quotes is not closed.");
  const escapes: Readonly<Record<string, string>> = { "\\'": "'", '"': '\\"' };
  // The space keeps two empty strings from reading as the start of a block string.
  return ` "${content.replace(/\\.|"/g, (piece) => escapes[piece] ?? piece)}" `;
}

function membersOf(fields: readonly ObjectFieldNode[], paths: ReadonlyMap<string, string[]>): Template {
  const members = new Map<string, TemplateValue>();
  for (const { name, value } of fields) {
    if (members.has(name.value)) throw new SyntaxError(`It gives ${name.value} twice.`);
    members.set(name.value, valueIn(value, paths));
  }
  return members;
}

function valueIn(node: ValueNode, paths: ReadonlyMap<string, string[]>): TemplateValue {
  if (isConstant(node)) return { kind: "constant", node };
  if (node.kind === Kind.OBJECT) return { kind: "object", members: membersOf(node.fields, paths) };
  const path = node.kind === Kind.VARIABLE && paths.get(node.name.value);
  if (path) return { kind: "insertion", path };
  throw new SyntaxError(
    "An insertion stands in a list. The template of a list argument describes one item, without brackets.",
  );
}

function isConstant(node: ValueNode): node is ConstValueNode {
  if (node.kind === Kind.LIST) return node.values.every(isConstant);
  return node.kind === Kind.OBJECT ? node.fields.every(({ value }) => isConstant(value)) : node.kind !== Kind.VARIABLE;
}
