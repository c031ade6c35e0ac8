/** How Apollo Federation lowers to the model, whether it comes from a location's schema or from Apollo's supergraph. */
import type { FieldSet, Resolver } from "./model.ts";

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
