/** An operation as Hive's usage report describes it. Hive tells operations apart by this text, so it equals its SDK's. */
import { type ASTNode, Kind, stripIgnoredCharacters, visit } from "graphql";
import { print } from "../base/graphql-versions.ts";
import type { UsedCoordinates } from "./coordinates.ts";
import type { ValidOperation } from "./validate.ts";

export interface HiveOperation {
  readonly operationName?: string | undefined;
  /** Sorted, and without aliases, strings and numbers. */
  readonly operation: string;
  readonly fields: readonly string[];
}

export function hiveOperationOf(operation: ValidOperation, used: UsedCoordinates): HiveOperation {
  return { operationName: operation.node.name?.value, operation: signatureOf(operation), fields: fieldsOf(used) };
}

function fieldsOf({ all, withValue, inputScalars, outputEnums }: UsedCoordinates): string[] {
  const fields = new Set(inputScalars);
  for (const coordinate of all) {
    // Hive lists no output type and no directive.
    if (!coordinate.includes(".")) continue;
    const field = coordinate.replace(/\((\w+):\)$/, ".$1");
    fields.add(field);
    if (withValue.has(coordinate)) fields.add(`${field}!`);
  }
  for (const type of outputEnums) for (const { name } of type.getValues()) fields.add(`${type}.${name}`);
  return [...fields];
}

function signatureOf({ node, fragments }: ValidOperation): string {
  const spread = new Set<string>();
  const normalized = (definition: ASTNode): string =>
    print(
      visit(definition, {
        IntValue: (value) => ({ ...value, value: "0" }),
        FloatValue: (value) => ({ ...value, value: "0" }),
        StringValue: (value, key) => (key === "description" ? null : { ...value, value: "", block: false }),
        Field: (field) => ({ ...field, alias: undefined, arguments: sorted(field.arguments) }),
        Directive: (directive) => ({ ...directive, arguments: sorted(directive.arguments) }),
        SelectionSet: (set) => ({ ...set, selections: sorted(set.selections) }),
        OperationDefinition: (one) => ({ ...one, variableDefinitions: sorted(one.variableDefinitions) }),
        FragmentDefinition: withSortedDirectives,
        InlineFragment: withSortedDirectives,
        FragmentSpread(one) {
          spread.add(one.name.value);
          return withSortedDirectives(one);
        },
      }),
    );
  const operation = normalized(node);
  const texts = new Map<string, string>();
  for (const name of spread) {
    const fragment = fragments.get(name);
    if (fragment) texts.set(name, normalized(fragment));
  }
  return stripIgnoredCharacters([...[...texts.keys()].sort().map((name) => texts.get(name)), operation].join("\n"));
}

function withSortedDirectives<Node extends { readonly directives?: readonly ASTNode[] }>(node: Node): Node {
  return { ...node, directives: sorted(node.directives) };
}

/** By kind, and then by name. */
function sorted<Node extends ASTNode>(nodes: readonly Node[] = []): Node[] {
  const keyOf = (node: ASTNode): string => {
    const named = node.kind === Kind.VARIABLE_DEFINITION ? node.variable : node;
    return `${node.kind} ${"name" in named ? named.name?.value : ""}`;
  };
  return nodes.toSorted((a, b) => Number(keyOf(a) > keyOf(b)) - Number(keyOf(a) < keyOf(b)));
}
