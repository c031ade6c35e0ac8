/** What the cache must know of a location's schema. It is plain data, and crosses threads. */
import { hash } from "node:crypto";
import { type GraphQLObjectType, Kind, parseConstValue } from "graphql";
import { print } from "../../base/graphql-versions.ts";
import type { FieldSet, Location, Resolver, Supergraph, TypeAt, ValueMap } from "../../supergraph/model.ts";
import { ownValue } from "../../supergraph/own-value.ts";
import { namedTypeOf } from "../../supergraph/type-text.ts";

export interface CacheSchema {
  /** It changes with all that may change what the location answers, so no entry outlives that. */
  readonly digest: string;
  /** By their names in the supergraph. */
  readonly types: ReadonlyMap<string, CachedType>;
  /** The root fields that have a `@cacheTag`, by their names in the location. */
  readonly taggedFields: ReadonlyMap<string, TaggedField>;
}

export interface CachedType {
  /** Its name in the location. */
  readonly name: string;
  /** It, and each type as which one of its objects may be fetched too. */
  readonly overlapping: readonly string[];
  /** For each of its resolvers, the fields of the key that can be found again in what is sent. */
  readonly keys: readonly (readonly KeyField[])[];
  /** Of its `@cacheTag`s, and those of the types that it may turn out to be. */
  readonly formats: readonly string[];
}

type Path = readonly string[];

export interface KeyField {
  /** From the entity and in the location's names, such as `owner.id`. */
  readonly path: string;
  /** The name of the step's value that holds it, and then the path within that. */
  readonly sentAt: Path;
}

export interface TaggedField {
  readonly formats: readonly string[];
  /** As GraphQL literals, by argument. */
  readonly defaults: ReadonlyMap<string, string | undefined>;
}

const INPUT_KINDS = [Kind.ENUM_TYPE_DEFINITION, Kind.INPUT_OBJECT_TYPE_DEFINITION, Kind.SCALAR_TYPE_DEFINITION];

export function cacheSchemasOf({ document, schema, locations }: Supergraph): Map<string, CacheSchema> {
  // The model does not say which location has which of these.
  const inputs = digestOf(document.definitions.filter(({ kind }) => INPUT_KINDS.includes(kind)).map(print));
  const query = schema.getQueryType();
  return new Map(
    Array.from(locations, ([name, location]) => [
      name,
      {
        digest: digestOf([inputs, location]),
        types: new Map(Array.from(location.types, ([type, at]) => [type, cachedType(location, at)])),
        taggedFields: query ? taggedFieldsOf(location, query) : new Map(),
      },
    ]),
  );
}

/** Of plain data, maps and syntax trees. */
export function digestOf(value: unknown): string {
  const plain = (key: string, one: unknown): unknown =>
    one instanceof Map ? [...one] : key === "loc" ? undefined : one;
  return hash("sha256", JSON.stringify(value, plain), "base64url");
}

function cachedType(location: Location, { type, name, members, resolvers }: TypeAt): CachedType {
  const { types, cacheTags } = location;
  const own = [type, ...members];
  const above = [...types.values()].filter((other) => other.members.some((member) => own.includes(member)));
  return {
    name,
    overlapping: [...new Set([...own, ...above.map((other) => other.type)])],
    keys: resolvers.map((resolver) => keyFieldsOf(resolver, (path) => ownPath(location, type, path))),
    formats: [...new Set(own.flatMap((one) => cacheTags?.get(one) ?? []))],
  };
}

function taggedFieldsOf(location: Location, query: GraphQLObjectType): Map<string, TaggedField> {
  const { types, cacheTags, renamed } = location;
  const tagged = new Map<string, TaggedField>();
  for (const [name, field] of types.get(query.name)?.fields ?? []) {
    const coordinate = `${query}.${name}`;
    const formats = cacheTags?.get(coordinate);
    if (!formats) continue;
    const ownNameOf = (argument: string): string => renamed?.get(`${coordinate}(${argument}:)`) ?? argument;
    const ownDefaultOf = (argument: string, literal: string | undefined): string | undefined => {
      const type = query.getFields()[name]?.args.find((each) => each.name === argument)?.type;
      return literal && type ? print(ownValue(parseConstValue(literal), type, location)) : literal;
    };
    const defaults = new Map(
      Array.from(field.arguments, ([argument, literal]) => [ownNameOf(argument), ownDefaultOf(argument, literal)]),
    );
    tagged.set(renamed?.get(coordinate) ?? name, { formats, defaults });
  }
  return tagged;
}

function keyFieldsOf({ key, arguments: given }: Resolver, own: (path: Path) => Path): KeyField[] {
  const isRepresented = given.some(({ value }) => value.kind === "representation");
  const inArguments = new Map(given.flatMap(({ name, value }) => fieldsIn(value, [], [name])));
  const fields = leavesOf(key).flatMap((path) => {
    const sentAt = isRepresented ? own(path) : inArguments.get(path.join("."));
    return sentAt ? { path: own(path).join("."), sentAt } : [];
  });
  return fields.sort((one, other) => (one.path < other.path ? -1 : 1));
}

/** The same fields, as the location calls them. */
function ownPath({ types, renamed }: Location, from: string, path: Path): Path {
  let type = from;
  return path.map((name) => {
    const own = renamed?.get(`${type}.${name}`) ?? name;
    type = namedTypeOf(types.get(type)?.fields.get(name)?.type ?? "");
    return own;
  });
}

function leavesOf({ selections }: FieldSet): string[][] {
  return selections.flatMap((node) => {
    if (node.kind !== Kind.FIELD || node.name.value === "__typename") return [];
    return (node.selectionSet ? leavesOf(node.selectionSet) : [[]]).map((rest) => [node.name.value, ...rest]);
  });
}

/** Each field that the map reads, with where it sends that. A choice among several does not tell which it has taken. */
function fieldsIn(map: ValueMap, path: Path, sentAt: Path): [path: string, sentAt: Path][] {
  if (map.kind === "object") return map.members.flatMap(({ name, value }) => fieldsIn(value, path, [...sentAt, name]));
  if (map.kind !== "field") return [];
  const below = [...path, map.name];
  return map.below ? fieldsIn(map.below, below, sentAt) : [[below.join("."), sentAt]];
}
