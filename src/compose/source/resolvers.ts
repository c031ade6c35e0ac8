import { parseFieldSet } from "../../supergraph/field-set.ts";
import type { Resolver } from "../../supergraph/model.ts";
import { ownNameOf, ownTypeOf } from "./renamed.ts";
import type { FieldElement, InputElement } from "./source-schema.ts";
import { listDepth } from "./type-nodes.ts";

/** The resolver whose key is one field, which goes to this argument of a root field. A list argument takes many. */
export function resolverByField(argument: InputElement, key: string): Resolver {
  return {
    path: [ownNameOf(argument.parent)],
    list: listDepth(argument.node.type) > 0,
    key: parseFieldSet(key),
    pieced: false,
    arguments: [{ name: ownNameOf(argument), type: ownTypeOf(argument), value: { kind: "field", name: key } }],
    constants: "",
    ...(argument.source.rest && argument.parent.is === "field" && { gives: argument.parent.provides }),
  };
}

/** Whether a resolver of the field's type has it in its key. That is how dialects without `@key` state theirs. */
export function isResolverKey({ name, parent }: FieldElement): boolean {
  return parent.resolvers.some(({ key }) => key.selections.some((node) => "name" in node && node.name.value === name));
}
