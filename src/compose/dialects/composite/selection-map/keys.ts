/** The keys of a lookup: each way in which an object of one type can fill its arguments. */
import type { Member, ValueMap } from "../../../../supergraph/model.ts";
import type { SelectedValue } from "./parse.ts";

/** Alternatives multiply, and each is a resolver that the planner must weigh. */
export const MAX_KEYS = 256;

export function hasTooManyKeys(uses: readonly { readonly map?: SelectedValue }[]): boolean {
  return uses.reduce((count, { map }) => count * (map ? countKeys(map) : 1), 1) > MAX_KEYS;
}

function countKeys(map: SelectedValue): number {
  switch (map.kind) {
    case "field":
      return map.below ? countKeys(map.below) : 1;
    case "on":
      return countKeys(map.value);
    case "list":
      return countKeys(map.item);
    case "object":
      return map.members.reduce((count, { value }) => count * countKeys(value), 1);
    case "choice":
      return map.options.reduce((count, option) => count + countKeys(option), 0);
  }
}

/** The arguments of each key, in the order written. `meets` says whether the object meets a type condition. */
export function keysOf(members: readonly Member[], meets: (type: string) => boolean): Member[][] {
  const settled = settleMembers(members, meets);
  return settled ? combinations(settled) : [];
}

/** Decides the conditions on the object itself. Gives nothing for a value that is then always null. */
function settle(map: ValueMap, meets: (type: string) => boolean): ValueMap | undefined {
  switch (map.kind) {
    case "on":
      return meets(map.type) ? settle(map.value, meets) : undefined;
    case "object": {
      const members = settleMembers(map.members, meets);
      return members && { kind: "object", members };
    }
    case "first": {
      const options = map.options.flatMap((option) => settle(option, meets) ?? []);
      return options.length > 0 ? { kind: "first", options } : undefined;
    }
    default:
      return map;
  }
}

function settleMembers(members: readonly Member[], meets: (type: string) => boolean): Member[] | undefined {
  const kept: Member[] = [];
  for (const member of members) {
    const value = settle(member.value, meets);
    if (value) kept.push({ ...member, value });
    else if (member.type.endsWith("!")) return undefined;
  }
  return kept.length > 0 ? kept : undefined;
}

function combinations(members: readonly Member[]): Member[][] {
  return members.reduce<Member[][]>(
    (heads, member) => {
      const values = alternatives(member.value);
      return heads.flatMap((head) => values.map((value) => [...head, { ...member, value }]));
    },
    [[]],
  );
}

function alternatives(map: ValueMap): ValueMap[] {
  switch (map.kind) {
    case "field":
      return map.below ? alternatives(map.below).map((below) => ({ ...map, below })) : [map];
    case "on":
      return alternatives(map.value).map((value) => ({ ...map, value }));
    case "object":
      return combinations(map.members).map((members) => ({ kind: "object", members }));
    case "first": {
      // Only the data can tell whether a condition below the object is met, so such options stay in one key.
      const plain = map.options.filter((option) => !hasCondition(option)).flatMap(alternatives);
      // An object stays in a `first`, which keeps it from being sent with nothing but nulls.
      const alone = plain.map(
        (option): ValueMap => (option.kind === "object" ? { kind: "first", options: [option] } : option),
      );
      return map.options.some(hasCondition) ? [map, ...alone] : alone;
    }
    default:
      return [map];
  }
}

function hasCondition(map: ValueMap): boolean {
  switch (map.kind) {
    case "on":
      return true;
    case "field":
      return map.below !== undefined && hasCondition(map.below);
    case "object":
      return map.members.some(({ value }) => hasCondition(value));
    case "first":
      return map.options.some(hasCondition);
    default:
      return false;
  }
}
