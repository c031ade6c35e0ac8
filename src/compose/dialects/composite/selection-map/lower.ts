/**
 * From a FieldSelectionMap to the model's value maps. A map can be checked only after merging, which is later, so what
 * does not fit its input is passed over here.
 */
import { type GraphQLInputType, getNamedType, isInputObjectType } from "graphql";
import { print } from "../../../../base/graphql-versions.ts";
import type { Member, ValueMap } from "../../../../supergraph/model.ts";
import type { SelectedValue } from "./parse.ts";

/** `input` is the type that the map fills, at its own location. */
function lowerMap(map: SelectedValue, input: GraphQLInputType): ValueMap {
  switch (map.kind) {
    case "field":
      return {
        kind: "field",
        name: map.name,
        ...(map.arguments.length > 0 && { arguments: map.arguments.map((node) => print(node)).join(", ") }),
        ...(map.below && { below: lowerMap(map.below, input) }),
      };
    case "on":
      return { kind: "on", type: map.type, value: lowerMap(map.value, input) };
    case "list":
      // The model's fields go through lists by themselves.
      return lowerMap(map.item, input);
    case "choice":
      return { kind: "first", options: map.options.flatMap((option) => optionsOf(lowerMap(option, input))) };
    case "object": {
      const type = getNamedType(input);
      if (!isInputObjectType(type)) return { kind: "object", members: [] };
      const members = map.members.flatMap(({ name, value }) => {
        const field = type.getFields()[name];
        return field ? [lowerMember(field, value)] : [];
      });
      // A @oneOf input takes no null member, and `first` makes the whole object null instead.
      return type.isOneOf ? { kind: "first", options: [{ kind: "object", members }] } : { kind: "object", members };
    }
  }
}

/** An argument or an input field, filled by a map. */
export function lowerMember(
  input: { readonly name: string; readonly type: GraphQLInputType },
  map: SelectedValue,
): Member {
  return { name: input.name, type: String(input.type), value: lowerMap(map, input.type) };
}

function optionsOf(map: ValueMap): readonly ValueMap[] {
  return map.kind === "first" ? map.options : [map];
}
