/** The data, as a function of object, field and arguments. The unsplit server and all locations read it here. */
import { GraphQLError } from "graphql";
import type { Dice } from "../dice.ts";
import { MOOD } from "./contexts.ts";
import { type Field, isAbstract, type Location, type Path, type Type } from "./design.ts";
import { leafValue } from "./inputs.ts";
import { keyValue, OBJECTS_PER_ENTITY } from "./keys.ts";

/** The `extensions.code` of a resolver's own failure, whose message must reach the client. */
export const FLAKY = "FLAKY";
/** The code of a field whose requirement failed. A router gives the errors of the required fields there instead. */
export const REQUIREMENT = "REQUIREMENT";
/** The index of an object that foreign keys name and no location has. */
export const DANGLING = 9;
/** What a requirement passes for the first argument of a field that it reads. */
export const REQUIRED_COUNT = 2;

export interface Thing {
  readonly type: Type;
  /** The index of an entity, or a hash of the way to a value. */
  readonly id: number;
  /** In the unsplit server: the object whose field gave it. */
  readonly parent?: Thing;
}

export type Values = Readonly<Record<string, unknown>>;

/** What the mutations of one operation have done. */
export class World {
  readonly mutations: { readonly call: string; readonly location: Location | undefined }[] = [];

  mutate(field: Field, call: string): void {
    const [location] = field.at;
    this.mutations.push({ call, location });
  }
}

export function isMissing({ type, id }: Thing, location: Location): boolean {
  return type.gapsAt === location && id % 2 === 1;
}

/** A failure is an Error in place of the value or of an item. `inputs` are the values of the field's requirement. */
export function fieldValue(field: Field, self: Thing, args: Values, inputs: readonly unknown[], world: World): unknown {
  if (field.role === "key") {
    if (!field.nonNull[0] && self.id % 2 === 1) return null;
    return typeof field.type === "string"
      ? keyValue(field.name, self.type, self.id)
      : { type: field.type, id: self.id };
  }
  if (self.type.gapsAt && field.at.has(self.type.gapsAt) && isMissing(self, self.type.gapsAt)) return null;
  const given = field.arguments.map(({ name }) => (args[name] === undefined ? "omitted" : [args[name]]));
  let dice = field.dice.of(self.type.dice.seed).of(self.id);
  if (given.length + inputs.length > 0) dice = dice.of(JSON.stringify([given, inputs]));
  if (field.role === "volatile") dice = dice.of(world.mutations.length);
  if (field.role === "mutation") {
    world.mutate(field, `${self.type.name}.${field.name}${JSON.stringify(given)}`);
    dice = dice.of(world.mutations.length);
  }
  return levelValue(field, 0, dice);
}

function levelValue(field: Field, level: number, dice: Dice): unknown {
  if (field.flaky && dice.chance("fails", level === 0 ? 0.15 : 0.06)) {
    return new GraphQLError(`No luck № ${dice.below("message", 100)}`, { extensions: { code: FLAKY } });
  }
  const nonNull = field.nonNull[level] || (level === 0 && field.narrowerAt !== undefined);
  if (dice.chance("null", nonNull ? (field.flaky ? 0.06 : 0) : 0.08)) return null;
  if (level + 1 < field.nonNull.length) {
    const length = dice.pick("length", [0, 1, 2, 2, 3]);
    return Array.from({ length }, (_, index) => levelValue(field, level + 1, dice.of(index)));
  }
  if (field.foreignKey) {
    const index = dice.chance("dangles", 0.1) ? DANGLING : dice.below("index", OBJECTS_PER_ENTITY);
    return keyValue(field.foreignKey.key.name, field.foreignKey.target, index);
  }
  if (typeof field.type === "string") return leafValue(field.type, dice);
  const type = isAbstract(field.type) ? dice.choose("type", field.yields) : field.type;
  if (type.kind === "entity") return { type, id: dice.below("index", OBJECTS_PER_ENTITY) } satisfies Thing;
  return { type, id: type.kind === "value" || type.kind === "split" ? dice.seed : 0 } satisfies Thing;
}

/** As one server resolves a field: it reads requirements and follows foreign keys itself. */
export function unsplitValue(field: Field, self: Thing, args: Values, world: World): unknown {
  if (field.relation?.foreignKey) {
    const { target, key } = field.relation.foreignKey;
    return mapItems(
      readPath([field.relation], self, world),
      (value) => findThing(target, { [key.name]: value }) ?? notFound(target),
    );
  }
  const inputs = (field.requires ?? []).map((path) => readPath(path, self, world));
  if (field.context) inputs.push(contextValue(field.context, self, world));
  if (inputs.flat(Infinity).some((input) => input instanceof Error)) {
    return new GraphQLError("A requirement failed.", { extensions: { code: REQUIREMENT } });
  }
  return fieldValue(field, self, args, inputs, world);
}

function contextValue(setters: readonly Type[], { parent }: Thing, world: World): unknown {
  if (!parent) throw new Error("The generator has left a path with no context.");
  const value = setters.includes(parent.type) && parent.type.fields.find(({ name }) => name === MOOD);
  return value ? readPath([value], parent, world) : contextValue(setters, parent, world);
}

/** What a key that dangles gives. */
export function notFound({ name, mustExist }: Type): GraphQLError | null {
  return mustExist ? new GraphQLError(`No such ${name}`, { extensions: { code: FLAKY } }) : null;
}

/** The object whose key has these leaves. */
export function findThing(type: Type, leaves: Values): Thing | undefined {
  for (let id = 0; id < OBJECTS_PER_ENTITY; id++) {
    if (Object.entries(leaves).every(([name, value]) => keyValue(name, type, id) === value)) return { type, id };
  }
  return undefined;
}

/** Maps what lies inside any lists, and leaves nulls and failures as they are. */
export function mapItems<T>(value: unknown, map: (item: T) => unknown): unknown {
  if (Array.isArray(value)) return value.map((item) => mapItems(item, map));
  // The caller knows the field's type, and so its items'.
  return value === null || value instanceof Error ? value : map(value as T);
}

function readPath([field, leaf]: Path, self: Thing, world: World): unknown {
  const defaults = Object.fromEntries(field.arguments.map((argument) => [argument.name, argument.default?.value]));
  const value = failNulls(unsplitValue(field, self, { ...defaults, n: REQUIRED_COUNT }, world), field.nonNull);
  return leaf ? mapItems<Thing>(value, (thing) => readPath([leaf], thing, world)) : value;
}

/** Puts a failure wherever a null is against the type. */
export function failNulls(value: unknown, [nonNull, ...items]: readonly boolean[]): unknown {
  if (value === null && nonNull) return new Error("A null in a non-null position.");
  return Array.isArray(value) ? value.map((item) => failNulls(item, items)) : value;
}
