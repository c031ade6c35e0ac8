/** The root fields by which a location finds entities, in the forms that its dialect has. */
import type { Dice } from "../dice.ts";
import type { Design, Key, Location, Type } from "./design.ts";
import { ID } from "./keys.ts";

export interface Resolver {
  readonly name: string;
  /** More than one only if it is abstract. */
  readonly types: readonly Type[];
  /** The union or interface that it returns, if it is abstract. */
  readonly abstract?: string;
  readonly key: Key;
  readonly list: boolean;
  /** Whether the key's leaves come in one input object, and not as an argument each. */
  readonly boxed: boolean;
  /** Whether its lists of keys lie inside the input object `by`. */
  readonly wrapped: boolean;
  /** Whether it stands below `Query.lookups`. */
  readonly nested: boolean;
  /** Whether nothing declares it, so that a relation must find it by its name and argument. */
  readonly inferred: boolean;
  /** Whether the object that it gives is non-null, so that one failure takes the others along. */
  readonly nonNull: boolean;
  /** Whether it takes a String for each Int of the key. */
  readonly takesText: boolean;
  readonly dice: Dice;
}

/** The entities that the location can be asked for. One that has nothing but keys there need not be among them. */
export function resolvableAt(design: Design, location: Location): Type[] {
  const keyed = design.types.find((type) => type.objectAt && type.home === location);
  return design.types.filter((type) => {
    if (type.kind !== "entity" || !type.at.has(location)) return false;
    if (type.home === location || keyed?.members.includes(type)) return true;
    const adds = type.fields.some((field) => field.role !== "key" && field.at.has(location));
    return adds || type.dice.of(location.dice.seed).chance("needless resolver", 0.5);
  });
}

/** Federation has `_entities` instead. */
export function resolversAt(design: Design, location: Location): Resolver[] {
  const { dialect } = location;
  if (dialect === "federation") return [];
  const resolvers = resolvableAt(design, location).flatMap((type) =>
    (type.keysAt.get(location) ?? []).map((key): Resolver => {
      const dice = type.dice.of(location.dice.seed).of(key.name);
      const inferred = dialect === "relation" && type.at.size === 1 && key === ID;
      const isGrafbase = location.writer === "Grafbase";
      const list = (dialect !== "composite" || isGrafbase) && !inferred && dice.chance("list", 0.6);
      return {
        name: inferred ? type.name.toLowerCase() : `${location.name}${type.name}By_${key.name}`,
        types: [type],
        key,
        list,
        wrapped: isGrafbase && list && dice.chance("wrapped", 0.4),
        boxed: dialect !== "bramble" && !inferred && dice.chance("boxed", 0.3),
        nested: dialect === "composite" && dice.chance("nested", 0.3),
        inferred,
        nonNull:
          type.mustExist ??
          (dialect !== "composite" && findsAll(design, type, location) && dice.chance("non-null", 0.4)),
        takesText: dialect !== "composite" && dice.chance("text", 0.5),
        dice,
      };
    }),
  );
  const byId = location.abstractResolver ? resolvers.filter(({ key, inferred }) => key === ID && !inferred) : [];
  const [first] = byId;
  if (!first) return resolvers;
  const form =
    dialect === "bramble"
      ? { name: "node", abstract: "Node", list: false }
      : { name: `${location.name}Any`, abstract: `Any_${location.name}` };
  const abstract = { ...first, ...form, types: byId.flatMap(({ types }) => types), nonNull: false };
  return [abstract, ...resolvers.filter((resolver) => !byId.includes(resolver))];
}

/** Whether the location has an object for every key that it may be sent. */
function findsAll({ types }: Design, type: Type, location: Location): boolean {
  return (
    type.gapsAt !== location &&
    !types.some(({ fields }) => fields.some(({ foreignKey }) => foreignKey?.target === type))
  );
}
