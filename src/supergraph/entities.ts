/** How Apollo Federation lowers to the model, whether it comes from a location's schema or from Apollo's supergraph. */
import { type GraphQLSchema, getNamedType, isInterfaceType, isObjectType, Kind } from "graphql";
import type { FieldAt, FieldSet, Resolver } from "./model.ts";

/** The resolver that a resolvable `@key` stands for. */
export function entitiesResolver(key: FieldSet): Resolver {
  return {
    path: ["_entities"],
    list: true,
    key,
    pieced: true,
    arguments: [{ name: "representations", type: "[_Any!]!", value: { kind: "representation" } }],
    constants: "",
  };
}

export interface EntityField {
  readonly type: string;
  readonly field: string;
}

/** Every field that a field set selects, at any depth. One on an interface is also one on each of its types. */
export function* selectedFields(schema: GraphQLSchema, on: string, fields: FieldSet): Iterable<EntityField> {
  const parent = schema.getType(on);
  for (const selection of fields.selections) {
    if (selection.kind === Kind.INLINE_FRAGMENT) {
      yield* selectedFields(schema, selection.typeCondition?.name.value ?? on, selection.selectionSet);
    } else if (selection.kind === Kind.FIELD && (isObjectType(parent) || isInterfaceType(parent))) {
      const field = parent.getFields()[selection.name.value];
      if (!field) continue;
      for (const { name } of [parent, ...(isInterfaceType(parent) ? schema.getPossibleTypes(parent) : [])]) {
        yield { type: name, field: field.name };
      }
      if (selection.selectionSet) yield* selectedFields(schema, getNamedType(field.type).name, selection.selectionSet);
    }
  }
}

/**
 * What `@override` makes of a field at the location that it moves `to`, or `from`.
 * A location keeps the fields of its own keys whatever happens, since it could not name its objects without them.
 */
export function overrideMarks(
  side: "to" | "from",
  label: string | undefined,
  isKey: boolean,
): Pick<FieldAt, "external" | "label"> {
  if (isKey) return {};
  if (label !== undefined) return { label: { name: label, on: side === "to" } };
  return side === "from" ? { external: true } : {};
}
