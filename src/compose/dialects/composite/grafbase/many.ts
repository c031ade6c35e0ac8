/** A lookup of many, lowered to the model's list resolver. Its lists of keys may lie inside input objects. */
import { type GraphQLInputType, getNamedType, getNullableType, isInputObjectType } from "graphql";
import type { Member } from "../../../../supergraph/model.ts";
import { lowerMember } from "../selection-map/lower.ts";
import type { SelectedValue } from "../selection-map/parse.ts";

interface MappedInput {
  readonly name: string;
  readonly type: GraphQLInputType;
  readonly map: SelectedValue;
}

/** The lists that one call fills, for each choice among the alternatives around them. Each is named by its path: `by.ids`. */
export function keyLists(inputs: readonly MappedInput[]): Member[][] {
  return inputs.reduce<Member[][]>(
    (heads, input) => heads.flatMap((head) => listsIn(input).map((lists) => [...head, ...lists])),
    [[]],
  );
}

function listsIn(input: MappedInput): Member[][] {
  const { name, type, map } = input;
  if (map.kind === "choice") return map.options.flatMap((option) => listsIn({ ...input, map: option }));
  // A list is never null, and a @oneOf input takes no variable that could be.
  if (map.kind === "list") return [[{ ...lowerMember(input, map), type: `${getNullableType(type)}!` }]];
  const object = getNamedType(type);
  if (map.kind !== "object" || !isInputObjectType(object)) return [];
  return keyLists(
    map.members.flatMap((member) => {
      const field = object.getFields()[member.name];
      return field ? { name: `${name}.${field.name}`, type: field.type, map: member.value } : [];
    }),
  );
}

/** The resolver's `around`, if any of these lists lies inside an input object. */
export function textAround(lists: readonly Member[]): string[] | undefined {
  if (lists.every(({ name }) => !name.includes("."))) return undefined;
  let open: readonly string[] = [];
  const texts = lists.map(({ name }, index) => {
    const path = name.split(".");
    const parting = open.findIndex((step, depth) => step !== path[depth]);
    const kept = parting < 0 ? open.length : parting;
    const text = `${"}".repeat(open.length - kept)}${index > 0 ? ", " : ""}${path.slice(kept).join(": {")}: `;
    open = path.slice(0, -1);
    return text;
  });
  return [...texts, "}".repeat(open.length)];
}
