/** The conventions of graphql-stitching for Ruby: types of one name are one type, joined by root fields. */
import { getNamedType, isLeafType, Kind } from "graphql";
import type { ValueMap } from "../../../supergraph/model.ts";
import type { DiagnosticInit } from "../../diagnostic.ts";
import type { Dialect } from "../../dialect.ts";
import { renamedFieldSet } from "../../source/renamed.ts";
import { needsValue, type SourceSchema, type TypeElement } from "../../source/source-schema.ts";
import { namedType } from "../../source/type-nodes.ts";
import { type Declared, declarationsOf, resolverOf } from "./declarations.ts";
import { ENTITIES_VOCABULARY, entityResolvers, hasEntities, omitEntitiesPlumbing } from "./entities.ts";
import { type Key, keyOf, printKey } from "./key.ts";

/** Kept from lowering, since only all locations together tell whether a key is provided. */
const declaredIn = new WeakMap<SourceSchema, readonly Declared[]>();

export const stitch: Dialect = {
  name: "stitch",
  lastServesRootField: true,
  sharesByNameAlone: true,

  prepare(written, input) {
    const definitions = hasEntities(written, input) ? ENTITIES_VOCABULARY.definitions : [];
    return { vocabulary: { kind: Kind.DOCUMENT, definitions } };
  },

  *lower(source) {
    const declared: Declared[] = [];
    const taken = new Map<string, Declared>();
    const take = (type: TypeElement, found: Declared): Declared | undefined => {
      const slot = `${type.name} ${printKey(found.key)}`;
      const earlier = taken.get(slot);
      if (!earlier) type.resolvers.push(found.resolver);
      taken.set(slot, earlier ?? found);
      return earlier;
    };
    for (const declaration of declarationsOf(source)) {
      const found = yield* resolverOf(source, declaration);
      if (!found) continue;
      declared.push(found);
      for (const type of found.types) {
        const earlier = take(type, found);
        if (earlier) yield duplicate(type, earlier, found);
      }
      const face = interfaceServedBy(found);
      if (face) take(face, found);
    }
    if (hasEntities(source.written, source.input)) {
      omitEntitiesPlumbing(source);
      for (const found of yield* entityResolvers(source)) {
        declared.push(found);
        for (const type of found.types) take(type, found);
      }
    }
    declaredIn.set(source, declared);
  },

  *connect({ own, all }) {
    for (const { declaration, resolver, types } of own.sources.flatMap((source) => declaredIn.get(source) ?? [])) {
      for (const type of types.filter(({ omitted }) => !omitted)) {
        const key = keyOf(renamedFieldSet(type.source, type.name, resolver.key).selections);
        if (all.types.get(type.name)?.parts.some((part) => !gapIn(part, key))) continue;
        const { coordinate, site } = declaration;
        const message = `No location provides the key "${printKey(key)}" of ${type.name}, which ${coordinate} declares. In ${type.source.name}, ${gapIn(type, key)}. Use a key that one location has whole.`;
        yield { code: "KEY_INVALID_FIELDS", message, coordinate, sites: [site] };
      }
    }
  },
};

function duplicate(type: TypeElement, first: Declared, second: Declared): DiagnosticInit {
  const [one, other] = [first.declaration, second.declaration];
  return {
    code: "RESOLVER_DUPLICATE",
    message: `${one.coordinate} and ${other.coordinate} both resolve ${type.name} by "${printKey(first.key)}" in ${type.source.name}. Keep one, or narrow an abstract one with typeName.`,
    coordinate: other.coordinate,
    sites: [one.site, other.site],
  };
}

/** A resolver serves the interface that it returns if it finds an object without being told its type. */
function interfaceServedBy({ declaration: { field, typeName }, key, resolver }: Declared): TypeElement | undefined {
  const result = field?.source.types.get(namedType(field.node.type));
  const isTold =
    typeName !== undefined || key.has("__typename") || resolver.arguments.some(({ value }) => readsTypeName(value));
  return result?.kind === "interface" && !isTold && !gapIn(result, key) ? result : undefined;
}

function readsTypeName(map: ValueMap): boolean {
  return map.kind === "object"
    ? map.members.some(({ value }) => readsTypeName(value))
    : map.kind === "field" && map.name === "__typename";
}

/** Why a location's type does not provide a key, if it does not. */
function gapIn(type: TypeElement, key: Key): string | undefined {
  for (const [name, below] of key) {
    if (name === "__typename" && below.size === 0) continue;
    const field = type.fields.get(name);
    if (!field || field.omitted) return `${type.name} has no field ${name}`;
    if ([...field.arguments.values()].some(needsValue)) return `${field.coordinate} needs arguments`;
    if (isLeafType(getNamedType(field.type))) {
      if (below.size > 0) return `${field.coordinate} has no fields to select`;
      continue;
    }
    const inner = type.source.types.get(namedType(field.node.type));
    const gap = inner && below.size > 0 ? gapIn(inner, below) : `${field.coordinate} needs a selection of its fields`;
    if (gap) return gap;
  }
  return undefined;
}
