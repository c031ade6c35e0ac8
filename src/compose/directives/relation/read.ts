/** `@relation` within one location. Every dialect may use it. */
import { type DefinitionNode, getNamedType, isLeafType, Kind } from "graphql";
import { parse } from "../../../base/graphql-versions.ts";
import { type DiagnosticInit, siteAt } from "../../diagnostic.ts";
import {
  argumentOf,
  directiveOf,
  type FieldElement,
  needsValue,
  type SourceSchema,
  siteOf,
  stringArgument,
} from "../../source/source-schema.ts";
import { listDepth, namedType, typeNamesIn } from "../../source/type-nodes.ts";

/** An object for each target that the location does not define, and a scalar for each such argument's type, so that its schema can be built. */
export function standInsFor(
  location: string,
  definitions: readonly DefinitionNode[],
  diagnostics: DiagnosticInit[],
): readonly DefinitionNode[] {
  const owners = definitions.filter(
    (node) =>
      node.kind === Kind.OBJECT_TYPE_DEFINITION ||
      node.kind === Kind.OBJECT_TYPE_EXTENSION ||
      node.kind === Kind.INTERFACE_TYPE_DEFINITION ||
      node.kind === Kind.INTERFACE_TYPE_EXTENSION,
  );
  const relations = new Set(
    owners.flatMap(({ fields = [] }) =>
      fields.filter(({ directives = [] }) => directiveOf({ directives }, "relation")),
    ),
  );
  if (relations.size === 0) return [];
  const defined = typeNamesIn(definitions);
  const inputs = new Set(
    [...relations]
      .flatMap((field) => field.arguments ?? [])
      .map(({ type }) => namedType(type))
      .filter((name) => !defined.has(name)),
  );
  const targets = new Set(
    [...relations].map(({ type }) => namedType(type)).filter((name) => !defined.has(name) && !inputs.has(name)),
  );
  if (targets.size + inputs.size === 0) return [];
  // An interface serves no field itself, so it may promise its objects' relations.
  const objects = owners.filter(
    ({ kind }) => kind === Kind.OBJECT_TYPE_DEFINITION || kind === Kind.OBJECT_TYPE_EXTENSION,
  );
  for (const { name, fields = [] } of objects) {
    for (const field of fields.filter((node) => !relations.has(node) && targets.has(namedType(node.type)))) {
      const coordinate = `${name.value}.${field.name.value}`;
      const message = `${coordinate} returns ${namedType(field.type)}, which ${location} does not define. Only a relation may do that: add @relation, or define the type.`;
      diagnostics.push({ code: "INVALID_GRAPHQL", message, coordinate, sites: [siteAt(location, field)] });
    }
  }
  const standIns = [
    ...Array.from(targets, (name) => `type ${name} { standIn: Int }`),
    ...Array.from(inputs, (name) => `scalar ${name}`),
  ];
  return parse(standIns.join("\n"), { noLocation: true }).definitions;
}

export interface RelationNames {
  readonly field: string;
  readonly key: string;
  readonly query: string | undefined;
  readonly argument: string | undefined;
}

/** The names that a relation gives. One that is not a string comes out empty, and so names no field. */
export function relationOf(field: FieldElement): RelationNames {
  const directive = directiveOf(field, "relation");
  const given = (name: string): string | undefined =>
    argumentOf(directive, name) && (stringArgument(directive, name) ?? "");
  return { field: given("field") ?? "", key: given("key") ?? "id", query: given("query"), argument: given("argument") };
}

/** A relation's foreign key is a plain sibling. Without a `query`, it has no arguments and as many lists as that. */
export function* relationField(source: SourceSchema): Iterable<DiagnosticInit> {
  for (const field of source.fieldsWith("relation")) {
    const reason = whyInvalid(field);
    if (!reason) continue;
    const { coordinate } = field;
    yield {
      code: "RELATION_INVALID_FIELD",
      message: `The relation ${coordinate} ${reason}`,
      coordinate,
      sites: [siteOf(field)],
    };
  }
}

function whyInvalid(relation: FieldElement): string | undefined {
  const { field: name, query, argument } = relationOf(relation);
  const byQuery = query !== undefined;
  if (byQuery !== (argument !== undefined))
    return 'needs both query and argument, as in query: "ordersByUser", argument: "userId".';
  if (byQuery && argumentOf(directiveOf(relation, "relation"), "key"))
    return "has both key and query. Remove key, which is for finding one object by its resolver.";
  if (!byQuery && relation.arguments.size > 0)
    return "has arguments, which no location would get. Remove them, or name the root field that takes them as query.";
  const foreignKey = relation.parent.fields.get(name);
  if (!foreignKey) {
    return `reads "${name}", which is no field of ${relation.parent.name} in ${relation.source.name}. Name the field that holds the foreign key.`;
  }
  if (!isLeafType(getNamedType(foreignKey.type)))
    return `reads ${name}, which is not a scalar or an enum. Name the field that holds the foreign key.`;
  if ([...foreignKey.arguments.values()].some(needsValue))
    return `reads ${name}, which needs arguments. Give them defaults, or name another field.`;
  if (byQuery || listDepth(foreignKey.node.type) === listDepth(relation.node.type)) return undefined;
  return `is ${relation.type}, but reads ${name}: ${foreignKey.type}. Give it as many lists as its foreign key, or name a root field that returns a list as query.`;
}
