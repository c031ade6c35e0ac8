/** Gives one Federation location a context: a field that some entities and the root have, and some others take. */
import { type Design, type Field, isAbstract, type Location, newField, type Type } from "./design.ts";

/** The name of the context, of the field that has its value, and of the argument that takes it. */
export const MOOD = "mood";

/** `inputs` are the fields that others require, which can take no context. */
export function addContext(design: Design, inputs: ReadonlySet<Field>): void {
  const location = design.locations.find(({ dialect, dice }) => dialect === "federation" && dice.chance(MOOD, 0.6));
  if (!location) return;
  const dice = location.dice.of(MOOD);
  const entities = design.types.filter((type) => type.kind === "entity" && type.at.has(location));
  const setters = [design.query, ...entities.filter((type) => dice.of(type.dice.seed).chance("sets", 0.6))];
  const bare = reachedWithout(setters, design.mutation);
  const provided = design.types.flatMap(({ fields }) => fields.flatMap(({ provides }) => provides?.path ?? []));
  const canTake = (field: Field): boolean =>
    field.at.size === 1 &&
    field.at.has(location) &&
    field.role !== "key" &&
    !(field.inherited || field.relation || field.foreignKey || field.overriddenAt) &&
    !(inputs.has(field) || provided.includes(field));
  const takers = entities.filter((type) => !bare.has(type)).flatMap(({ fields }) => fields.filter(canTake));
  if (takers.length === 0) return;
  for (const field of takers) field.context = setters;
  for (const type of setters) type.fields.push(valueField(type, location));
}

function valueField(type: Type, location: Location): Field {
  const dice = type.dice.of(MOOD);
  const hosts = [...type.at].filter((other) => other !== type.gapsAt);
  const host = type.kind === "query" || hosts.length === 0 ? location : dice.choose("at", hosts);
  const externalAt = new Set(host === location ? [] : [location]);
  return newField(MOOD, "Boolean", dice, { nonNull: [false], flaky: true, at: new Set([host]), externalAt });
}

/** The types that a path from the root reaches before it has passed a setter. */
function reachedWithout(setters: readonly Type[], root: Type | undefined): Set<Type> {
  const reached = new Set(root ? [root] : []);
  for (const type of reached) {
    if (isAbstract(type)) for (const member of type.members) reached.add(member);
    else if (!setters.includes(type))
      for (const field of type.fields) if (typeof field.type !== "string") reached.add(field.type);
  }
  return reached;
}
