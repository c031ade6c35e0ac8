/** GraphQL literals as compact text. graphql's own `print` costs a visitor for each call. */
import { type ArgumentNode, type ConstValueNode, Kind, type ValueNode } from "graphql";

export function printLiteral(node: ValueNode): string {
  switch (node.kind) {
    case Kind.VARIABLE:
      return `$${node.name.value}`;
    case Kind.STRING:
      return JSON.stringify(node.value);
    case Kind.NULL:
      return "null";
    case Kind.LIST:
      return `[${node.values.map(printLiteral).join(", ")}]`;
    case Kind.OBJECT:
      return `{${node.fields.map((field) => `${field.name.value}: ${printLiteral(field.value)}`).join(", ")}}`;
    default:
      return String(node.value);
  }
}

/** With parentheses, and sorted, so that equal arguments give equal text. */
export function printArguments(nodes: readonly ArgumentNode[] | undefined): string {
  if (!nodes?.length) return "";
  const printed = nodes.map((node) => `${node.name.value}: ${printLiteral(node.value)}`);
  return `(${printed.sort().join(", ")})`;
}

/** Numbers keep their digits. */
export function literalAsJson(node: ConstValueNode): string {
  switch (node.kind) {
    case Kind.ENUM:
      return `"${node.value}"`;
    case Kind.LIST:
      return `[${node.values.map(literalAsJson).join(",")}]`;
    case Kind.OBJECT:
      return `{${node.fields.map((field) => `"${field.name.value}":${literalAsJson(field.value)}`).join(",")}}`;
    default:
      return printLiteral(node);
  }
}
