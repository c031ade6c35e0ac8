/** `@relation` within one location. Every dialect may use it. */
import { type DefinitionNode, getNamedType, isLeafType, Kind, parse } from "graphql";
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

/** An object for each target that the location does not define, so that its schema can be built. */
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
  const targets = new Set([...relations].map(({ type }) => namedType(type)).filter((name) => !defined.has(name)));
  if (targets.size === 0) return [];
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
  return parse([...targets].map((name) => `type ${name} { standIn: Int }`).join("\n"), { noLocation: true })
    .definitions;
}

/** The names that a relation gives. One that is not a string comes out empty, and so names no field. */
export function relationOf(field: FieldElement): { readonly field: string; readonly key: string } {
  const directive = directiveOf(field, "relation");
  const key = argumentOf(directive, "key") ? (stringArgument(directive, "key") ?? "") : "id";
  return { field: stringArgument(directive, "field") ?? "", key };
}

/** A relation has no arguments, and its foreign key is a plain sibling with as many lists around it. */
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
  if (relation.arguments.size > 0) return "has arguments, which no location would get. Remove them.";
  const name = relationOf(relation).field;
  const foreignKey = relation.parent.fields.get(name);
  if (!foreignKey) {
    return `reads "${name}", which is no field of ${relation.parent.name} in ${relation.source.name}. Name the field that holds the foreign key.`;
  }
  if (!isLeafType(getNamedType(foreignKey.type)))
    return `reads ${name}, which is not a scalar or an enum. Name the field that holds the foreign key.`;
  if ([...foreignKey.arguments.values()].some(needsValue))
    return `reads ${name}, which needs arguments. Give them defaults, or name another field.`;
  if (listDepth(foreignKey.node.type) === listDepth(relation.node.type)) return undefined;
  return `is ${relation.type}, but reads ${name}: ${foreignKey.type}. Give it as many lists as its foreign key.`;
}
