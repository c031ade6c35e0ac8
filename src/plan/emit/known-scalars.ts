import { specifiedScalarTypes } from "graphql";
import { inputTypesAt } from "../../supergraph/input-defaults.ts";
import type { Location, Supergraph } from "../../supergraph/model.ts";
import { namedTypeOf } from "../../supergraph/type-text.ts";

const known = new WeakMap<Location, readonly string[]>();

/** Whether it is a built-in scalar that the location has. A schema has those that it uses, as introspection does two. */
export function hasScalar({ locations, schema }: Supergraph, name: string, scalar: string): boolean {
  const location = locations.get(name);
  if (!location) return false;
  let scalars = known.get(location);
  if (!scalars) {
    const used = new Set(["String", "Boolean", ...Array.from(inputTypesAt(location, schema), String)]);
    for (const { fields } of location.types.values())
      for (const { type } of fields.values()) used.add(namedTypeOf(type));
    scalars = specifiedScalarTypes.map(String).filter((type) => used.has(type));
    known.set(location, scalars);
  }
  return scalars.includes(scalar);
}
