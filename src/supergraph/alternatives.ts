/**
 * Several locations may have a field of the query root, such as Relay's `node(id:)`, while each knows other members of
 * its abstract type. If none knows them all, the locations are **alternatives**: all are asked, and the first value that
 * is not null wins.
 */
import type { TypeAt } from "./model.ts";

/** Those of a field's locations that can give every type that any of them can. None if they are alternatives. */
export function havingAllMembers<Option>(
  options: readonly Option[],
  membersOf: (option: Option) => readonly string[] | undefined,
): readonly Option[] {
  const all = new Set(options.flatMap((option) => membersOf(option) ?? []));
  // An interface object has no list of members, since it stands for them all.
  return options.filter((option) => (membersOf(option)?.length ?? all.size) === all.size);
}

/** The types that a value of this type can have at its location. */
export function membersAt({ kind, type, members }: TypeAt): readonly string[] | undefined {
  if (kind === "interfaceObject") return undefined;
  return kind === "interface" || kind === "union" ? members : [type];
}
