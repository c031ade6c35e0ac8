/** Whichever arguments a `@merge` has, they come to one expression: the arguments that its field is called with. */
import { type ConstValueNode, Kind, parseValue, type ValueNode, valueFromASTUntyped } from "graphql";
import { printLiteral } from "../../../supergraph/literal.ts";
import { argumentOf, directiveOf, type FieldElement, stringArgument } from "../../source/source-schema.ts";
import { listDepth } from "../../source/type-nodes.ts";

export type MergeExpression =
  /** `$key`, or a path below it. */
  | { readonly kind: "key"; readonly path: readonly string[] }
  /** `[[item]]`: a list with an item for each key. */
  | { readonly kind: "each"; readonly item: MergeExpression }
  | ObjectExpression
  | { readonly kind: "constant"; readonly node: ConstValueNode };

export interface ObjectExpression {
  readonly kind: "object";
  readonly members: ReadonlyMap<string, MergeExpression>;
}

const PATH = /^[A-Za-z_]\w*(\.[A-Za-z_]\w*)*$/;
/** Strings and comments, to be left alone; then the two additions to GraphQL's syntax. */
const TOKENS = /"""[\s\S]*?"""|"(?:\\.|[^"\\])*"|#.*|\$[\w.]*|\[\[|\]\]/g;
/** GraphQL reserves the name, so no input field has it. */
const EACH = "__each";

/** Throws a `SyntaxError` or graphql's own, with a sentence that says what is wrong. */
export function expressionOf(field: FieldElement): ObjectExpression {
  const directive = directiveOf(field, "merge");
  const [argsExpr, keyArg, keyField, additionalArgs] = ["argsExpr", "keyArg", "keyField", "additionalArgs"].map(
    (name) => stringArgument(directive, name),
  );
  const key = stringsOf(field, "key");
  if (argsExpr !== undefined) {
    if (keyArg === undefined && additionalArgs === undefined) return parseArguments(argsExpr);
    throw new SyntaxError("It has keyArg or additionalArgs beside argsExpr. Write all arguments in argsExpr.");
  }
  if (key && keyField !== undefined) throw new SyntaxError("It has both key and keyField. Remove one.");
  const [only, second] = field.arguments.keys();
  const argument = keyArg ?? (second ? undefined : only);
  if (!argument) throw new SyntaxError("It is not clear which argument takes the key. Name one with keyArg.");

  const whole: MergeExpression = { kind: "key", path: keyField === undefined ? [] : pathOf(keyField) };
  const item = key ? key.map(pickedBy).reduce(merged, objectOf()) : whole;
  const call = placed(pathOf(argument), listDepth(field.node.type) > 0 ? { kind: "each", item } : item);
  return additionalArgs === undefined ? call : merged(parseArguments(additionalArgs), call);
}

/** An argument of the field's `@merge` that is a list of strings. */
export function stringsOf(field: FieldElement, argument: string): string[] | undefined {
  const value = argumentOf(directiveOf(field, "merge"), argument);
  return value && value.kind !== Kind.NULL ? [valueFromASTUntyped(value)].flat().map(String) : undefined;
}

function pathOf(text: string): string[] {
  if (PATH.test(text.trim())) return text.trim().split(".");
  throw new SyntaxError(`${JSON.stringify(text)} is no path. Write names with dots between, as in "owner.id".`);
}

/** An entry of `key` is `path`, or `destination: path`. */
function pickedBy(entry: string): ObjectExpression {
  const [, destination = entry, source = destination] = /^([^:]*):(.*)$/s.exec(entry) ?? [];
  return placed(pathOf(destination), { kind: "key", path: pathOf(source) });
}

const objectOf = (members: Iterable<readonly [string, MergeExpression]> = []): ObjectExpression => ({
  kind: "object",
  members: new Map(members),
});

function placed([name = "", ...rest]: readonly string[], value: MergeExpression): ObjectExpression {
  return objectOf([[name, rest.length > 0 ? placed(rest, value) : value]]);
}

function merged(first: ObjectExpression, second: ObjectExpression): ObjectExpression {
  const members = new Map(first.members);
  for (const [name, value] of second.members) {
    const known = members.get(name);
    members.set(name, known?.kind === "object" && value.kind === "object" ? merged(known, value) : value);
  }
  return objectOf(members);
}

function parseArguments(text: string): ObjectExpression {
  const paths: string[][] = [];
  let isOpen = false;
  const graphql = text.replace(TOKENS, (token) => {
    if (token.startsWith("$")) return `$_${paths.push(pathOf(token.slice(1)).slice(1)) - 1} `;
    if (token !== (isOpen ? "]]" : "[[")) return token;
    isOpen = !isOpen;
    return isOpen ? `{${EACH}: ` : "}";
  });
  const read = (node: ValueNode): MergeExpression => {
    if (node.kind === Kind.VARIABLE) return { kind: "key", path: paths[Number(node.name.value.slice(1))] ?? [] };
    if (node.kind !== Kind.OBJECT) return { kind: "constant", node: asConstant(node) };
    const object = objectOf(node.fields.map(({ name, value }) => [name.value, read(value)]));
    const item = object.members.get(EACH);
    return item ? { kind: "each", item } : object;
  };
  const call = read(parseValue(`{${graphql}\n}`, { noLocation: true }));
  return call.kind === "object" ? call : objectOf();
}

function asConstant(node: ValueNode): ConstValueNode {
  if (node.kind === Kind.VARIABLE)
    throw new SyntaxError("$key stands in a list. Write [[$key]] for a list with an item for each key.");
  if (node.kind === Kind.LIST) return { ...node, values: node.values.map(asConstant) };
  if (node.kind !== Kind.OBJECT) return node;
  return { ...node, fields: node.fields.map((field) => ({ ...field, value: asConstant(field.value) })) };
}

export function readsKey(expression: MergeExpression): boolean {
  return expression.kind === "object"
    ? [...expression.members.values()].some(readsKey)
    : expression.kind !== "constant";
}

/** Members as GraphQL text, with `hole` in place of whatever depends on the key. */
export function printMembers(members: Iterable<readonly [string, MergeExpression]>, hole = ""): string {
  const printed = (value: MergeExpression): string => {
    if (value.kind === "constant") return printLiteral(value.node);
    return value.kind === "object" ? `{${printMembers(value.members, hole)}}` : hole;
  };
  return Array.from(members, ([name, value]) => `${name}: ${printed(value)}`).join(", ");
}
