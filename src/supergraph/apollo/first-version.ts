/**
 * Join 0.1, which Federation 1 wrote. It places only entities and root fields. So a location is taken to have the
 * other types that it can reach, and the fields that its keys, requirements and provisions select.
 */
import {
  type GraphQLCompositeType,
  type GraphQLSchema,
  getNamedType,
  isAbstractType,
  isCompositeType,
  isInterfaceType,
  isObjectType,
  isUnionType,
} from "graphql";
import { selectedFields } from "../entities.ts";
import { namedTypeIn } from "../file/checks.ts";
import type { ApolloField, LocationDraft, LocationDraftOf, TypeDraft } from "./draft.ts";
import type { JoinDirective, Joined } from "./joins.ts";

export function placeFirstVersion(
  schema: GraphQLSchema,
  joined: Joined,
  drafts: readonly LocationDraft[],
  draftOf: LocationDraftOf,
): void {
  const guessed = drafts.flatMap((draft) => placeAt(schema, joined, draft, draftOf));
  // A type that only one location can reach must be that location's.
  for (const at of guessed) if (drafts.filter(({ types }) => types.has(at.type)).length > 1) at.uncertain = true;
}

/** Gives the objects that the location reaches only through an interface, and so may not have. */
function placeAt(schema: GraphQLSchema, joined: Joined, draft: LocationDraft, draftOf: LocationDraftOf): TypeDraft[] {
  const implementations = new Set<GraphQLCompositeType>();
  const placed = new Set<GraphQLCompositeType>();
  const isEntity = ({ name }: GraphQLCompositeType): boolean => joined.joins("type", name).length > 0;
  const canHave = (type: GraphQLCompositeType): boolean => !isEntity(type) || draft.types.has(type.name);
  const add = (
    parent: string,
    field: ApolloField,
    ...rest: [join?: JoinDirective, marks?: { external: true }]
  ): void => {
    const result = getNamedType(field.type);
    if (isCompositeType(result) && !canHave(result)) return;
    draft.addField(parent, field, ...rest);
    if (isCompositeType(result)) place(result);
  };
  const place = (type: GraphQLCompositeType): void => {
    if (placed.has(type)) return;
    placed.add(type);
    draft.addType(type);
    const members = isAbstractType(type) ? schema.getPossibleTypes(type).filter(canHave) : [];
    // Federation 1 had a union be the same everywhere.
    for (const member of members) {
      if (isUnionType(type)) place(member);
      else implementations.add(member);
    }
    if (isUnionType(type)) return;
    const [owner] = joined.joins("owner", type.name);
    for (const field of Object.values(type.getFields())) {
      const coordinate = `${type.name}.${field.name}`;
      const joins = joined.joins("field", coordinate).filter((join) => join.text("graph"));
      const own = joins.find((join) => draftOf(join) === draft);
      const implied = joins.length === 0 && (!owner || draftOf(owner) === draft);
      if (own || implied || draft.keyFields.has(coordinate)) add(type.name, field, own);
    }
  };

  const roots = [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()];
  for (const type of Object.values(schema.getTypeMap())) {
    if (isCompositeType(type) && (draft.types.has(type.name) || roots.some((root) => root === type))) place(type);
  }
  const certain = new Set(draft.types.keys());
  implementations.forEach(place);
  for (const [parent, { fields }] of draft.types) {
    for (const { type, provides, requires } of fields.values()) {
      const selected = [
        ...(provides ? selectedFields(schema, namedTypeIn(type), provides) : []),
        ...(requires ? selectedFields(schema, parent, requires.fields) : []),
      ];
      for (const { type, field } of selected) {
        const holder = schema.getType(type);
        const definition = isObjectType(holder) || isInterfaceType(holder) ? holder.getFields()[field] : undefined;
        if (definition && draft.types.get(type)?.fields.has(field) === false) {
          add(type, definition, undefined, { external: true });
        }
      }
    }
  }
  // What is provided or required may have led to more interfaces.
  implementations.forEach(place);
  for (const root of roots) if (root && draft.types.get(root.name)?.fields.size === 0) draft.types.delete(root.name);
  return [...draft.types.values()].filter(({ type, kind }) => kind === "object" && !certain.has(type));
}
