/** Gives each location the types that its fields need, and the fields that those types need. */
import { type Design, type Field, isAbstract, type Location, type Type } from "./design.ts";
import { ID } from "./keys.ts";

export function spread(design: Design): void {
  for (const type of design.types) {
    if (type.objectAt && type.home) keyInterface(type, type.home);
  }
  for (const type of design.types) {
    if (type.home) placeType(type, type.home, type.members);
    for (const field of type.fields) {
      for (const location of [...field.at]) {
        placeType(type, location, type.members.slice(0, 1));
        placeField(field, location);
      }
    }
  }
}

/** `members` are those that an abstract type must have there. */
export function placeType(type: Type, location: Location, members: readonly Type[] = []): void {
  const isNew = !type.at.has(location);
  type.at.add(location);
  if (type.objectAt === location) return;
  if (isAbstract(type)) {
    for (const member of members) placeMember(type, member, location);
  } else if (isNew) {
    const keyFields = (type.keysAt.get(location) ?? []).flatMap((key) => key.leaves.map(({ path }) => path[0]));
    for (const field of type.fields) {
      if (type.kind === "value" || keyFields.includes(field.name)) placeField(field, location);
    }
  }
}

/** The fields of an interface in a location. Its first is in all of them, since an interface needs one. */
export function interfaceFieldsAt(type: Type, location: Location): Field[] {
  return type.fields.filter((field, index) => index === 0 || field.at.has(location));
}

function placeField(field: Field, location: Location): void {
  field.at.add(location);
  if (typeof field.type !== "string" && !field.relation) placeType(field.type, location, field.yields);
}

function placeMember(type: Type, member: Type, location: Location): void {
  const members = type.membersAt.get(location) ?? new Set();
  if (members.has(member)) return;
  type.membersAt.set(location, members.add(member));
  placeType(member, location);
  const names = interfaceFieldsAt(type, location).map(({ name }) => name);
  for (const field of member.fields) {
    if (names.includes(field.name)) placeField(field, location);
  }
}

/** The field of an interface with a key is `id`, so that is a key of its types wherever they implement it. */
function keyInterface(type: Type, home: Location): void {
  for (const member of type.members) {
    for (const [location, keys] of member.keysAt) {
      if (!keys.includes(ID)) member.keysAt.set(location, [...keys, ID]);
    }
    if (member.gapsAt === home) member.gapsAt = undefined;
  }
}
