/** A location in process: graphql-js over its part of the data. It notes whatever a router may not ask of it. */
import {
  type DocumentNode,
  executeSync,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  parse,
  responsePathAsArray,
  validate,
} from "graphql";
import type { LocationReply, LocationRequest } from "../../src/contracts/send.ts";
import { escapeNonAscii, readJson, writeJson } from "./exact-json.ts";
import type { Feature } from "./features.ts";
import { MOOD } from "./graph/contexts.ts";
import {
  DANGLING,
  fieldValue,
  findThing,
  isMissing,
  mapItems,
  notFound,
  type Thing,
  type Values,
  World,
} from "./graph/data.ts";
import { type Design, type Field, type Key, type Location, nameOf, type Type } from "./graph/design.ts";
import { executableSchema } from "./graph/executable.ts";
import { UNSET } from "./graph/inputs.ts";
import { ID, keyValue } from "./graph/keys.ts";
import { type Resolver, resolvableAt, resolversAt } from "./graph/resolvers.ts";
import { hasOtherFilter, nameAt } from "./graph/sdl.ts";
import type { OwnNames } from "./own-names.ts";

/** What the locations saw of one run of an operation. */
export class Observations {
  readonly world = new World();
  readonly features = new Set<Feature>();
  readonly exchanges: { location: Location; wave: number; request: string; reply: string }[] = [];
  readonly faults: string[] = [];
  /** The first location that was asked for a part of each split value. */
  readonly splitValues = new Map<number, Location>();
}

/** Sees each field of the design as it is resolved, and gives its value. */
type FieldHook = (field: Field, self: Thing, value: unknown, info: GraphQLResolveInfo) => unknown;

/** An object, with what the way to it adds. */
interface Held extends Thing {
  readonly representation?: Values;
  readonly provided?: readonly (readonly Field[])[];
}

const KEY_FEATURES: Record<Key["name"], Feature | undefined> = {
  id: undefined,
  code: "second key",
  serial: "big number key",
  pair: "compound key",
  spot: "nested key",
};

export class Service {
  readonly #design: Design;
  readonly #location: Location;
  readonly #names: OwnNames;
  readonly #schema: GraphQLSchema;
  readonly #resolvers: ReadonlyMap<string, Resolver>;
  /** The types that `_entities` takes. */
  readonly #entities: readonly Type[];
  readonly #keyed: Type | undefined;
  readonly #valid = new Map<string, DocumentNode>();

  constructor(design: Design, location: Location, sdl: string, names: OwnNames) {
    this.#names = names;
    this.#design = design;
    this.#location = location;
    this.#resolvers = new Map(resolversAt(design, location).map((resolver) => [resolver.name, resolver]));
    this.#keyed = design.types.find((type) => type.objectAt && (type.objectAt === location || type.home === location));
    const entities = location.dialect === "federation" ? resolvableAt(design, location) : [];
    this.#entities = this.#keyed ? [...entities, this.#keyed] : entities;
    const objects = this.#keyed?.objectAt === location ? this.#entities : entities;
    const plumbing = `scalar _Any union _Entity = ${objects.map(nameOf).join(" | ")}
      extend type ${nameAt(design.query, location)} { _entities(representations: [_Any!]!): [_Entity]! }`;
    this.#schema = executableSchema(names.own(objects.length > 0 ? `${sdl}\n${plumbing}` : sdl), names.own("Big"));
  }

  async answer({ body, kind, wave }: LocationRequest, seen: Observations, hook?: FieldHook): Promise<LocationReply> {
    const location = this.#location;
    const request = body.toString();
    // Replies overtake each other, the same way each time.
    for (let turns = location.dice.of(seen.exchanges.length).below("delay", 30); turns > 0; turns--) await undefined;
    let reply = "{}";
    try {
      reply = writeJson(this.#execute(body, kind, seen, hook));
    } catch (error) {
      seen.faults.push(`${location.name} got a bad request: ${error instanceof Error ? error.message : error}`);
    }
    if (request.includes(UNSET)) {
      if (hasOtherFilter(this.#design, location)) seen.features.add("differing default of an input field");
      else seen.faults.push(`${location.name} was sent a default that it has itself`);
    }
    if (request.includes("@note")) seen.features.add("directive on a fragment");
    if (request.includes("@skip")) seen.features.add("asked again without a field");
    const isEmptied = (earlier: Observations["exchanges"][number]): boolean =>
      earlier.location === location && earlier.wave === wave && earlier.reply.endsWith('"data":null}');
    if (seen.exchanges.some(isEmptied)) seen.features.add("asked again after a null data");
    const written = location.escapes ? escapeNonAscii(reply) : reply;
    if (written !== reply) seen.features.add("\\u escapes");
    if (location.renamesRoots) seen.features.add("renamed root");
    seen.exchanges.push({ location, wave, request, reply: written });
    return { body: Buffer.from(written) };
  }

  #execute(body: Buffer, kind: LocationRequest["kind"], seen: Observations, hook: FieldHook | undefined): unknown {
    // Anything else throws below, which is reported.
    const { query, variables, operationName } = readJson(body) as {
      query: string;
      variables?: Values;
      operationName?: string;
    };
    const document = this.#valid.get(query) ?? parse(query, { noLocation: true });
    const [invalid] = this.#valid.has(query) ? [] : validate(this.#schema, document);
    if (invalid) throw invalid;
    this.#valid.set(query, document);
    if (query.startsWith("mutation") !== (kind === "mutation")) throw new Error(`It is marked as a ${kind}.`);
    const result = executeSync({
      schema: this.#schema,
      document,
      operationName,
      variableValues: variables,
      rootValue: { type: kind === "mutation" ? this.#design.mutation : this.#design.query, id: 0 },
      fieldResolver: (self: Held, args: Values, _, info) =>
        this.#names.resolve(args, info, seen.features, (given, about) => {
          const value = this.#resolve(self, given, about, seen);
          const field = hook && self.type.fields.find(({ name }) => name === about.fieldName);
          return field ? hook(field, self, value, about) : value;
        }),
      typeResolver: ({ type }: Held) =>
        this.#names.own((this.#keyed?.objectAt === this.#location ? this.#keyed : type).name),
    });
    if (!("data" in result)) throw result.errors?.[0];
    return result;
  }

  #resolve(self: Held, args: Values, info: GraphQLResolveInfo, seen: Observations): unknown {
    const location = this.#location;
    const fault = (what: string): null => {
      seen.faults.push(`${location.name} was asked for ${what}, at ${responsePathAsArray(info.path).join(".")}`);
      return null;
    };
    const field = self.type.fields.find(({ name }) => name === info.fieldName);
    if (!field) return this.#resolvePlumbing(self, args, info.fieldName, seen, fault);
    const provided = (self.provided ?? []).filter(([first]) => first === field).map((path) => path.slice(1));
    if (field.overriddenAt === location) return fault("a field that it has lost by @override");
    if (field.externalAt.has(location) && provided.length === 0) return fault("an external field");
    const inputs = this.#inputs(field, self, args);
    if (inputs.flat(Infinity).includes(undefined)) return fault("a field without its requirement");
    this.#note(field, self, args, seen);
    const value = fieldValue(field, self, args, inputs, seen.world);
    if (field.provides?.at === location) provided.push([...field.provides.path]);
    if (typeof field.type === "string" || provided.length === 0) return value;
    return mapItems<Thing>(value, (thing): Held => ({ ...thing, provided }));
  }

  /** The values that the router sent for the field's requirement and context. */
  #inputs(field: Field, { representation }: Held, args: Values): unknown[] {
    const required = (field.requires ?? []).map(([first, leaf], index) => {
      if (this.#location.dialect === "composite") return args[`input${index}`] ?? null;
      const value = representation?.[first.name];
      return leaf && value ? mapItems<Values>(value, (item) => item[leaf.name]) : value;
    });
    return field.context ? [...required, args[MOOD]] : required;
  }

  #resolvePlumbing(self: Held, args: Values, name: string, seen: Observations, fault: (what: string) => null): unknown {
    const find = (types: readonly Type[], key: Key, leaves: Values): Thing | Error | null => {
      const thing = types.map((type) => findThing(type, leaves)).find(Boolean);
      const dangling = types.find((type) => keyValue(key.name, type, DANGLING) === leaves[key.name]);
      if (!thing) return dangling ? notFound(dangling) : fault(`a key that no object has, ${JSON.stringify(leaves)}`);
      seen.features.add(`${this.#location.dialect} resolver`);
      const keyFeature = KEY_FEATURES[key.name];
      if (
        thing.type.optionalKey &&
        thing.id % 2 === 1 &&
        thing.type.keysAt.get(this.#location)?.[0] === thing.type.optionalKey
      )
        seen.features.add("null key");
      if (keyFeature) seen.features.add(keyFeature);
      if (!isMissing(thing, this.#location)) return thing;
      seen.features.add("null merge");
      return null;
    };
    const each = (keys: readonly Values[], map: (key: Values) => unknown): unknown => {
      if (keys.length === 0) return fault("no keys");
      return new Set(keys.map((key) => JSON.stringify(key))).size < keys.length
        ? fault("one key twice")
        : keys.map(map);
    };
    // The casts below follow the types of arguments, which graphql-js has coerced.
    if (name === "_entities") {
      return each(args.representations as Values[], (representation) => {
        const type = this.#entities.find(({ name }) => name === representation.__typename);
        const keys = type === this.#keyed ? [ID] : (type?.keysAt.get(this.#location) ?? []);
        const key = keys.find((key) => !Object.values(leavesOf(key, representation)).includes(undefined));
        if (!type || !key) return fault(`the representation ${JSON.stringify(representation)}`);
        const thing = find(type === this.#keyed ? type.members : [type], key, leavesOf(key, representation));
        return thing && { ...thing, representation };
      });
    }
    const resolver = this.#resolvers.get(name);
    if (!resolver) return name === "lookups" ? self : fault(`the field ${name}, which no client selected`);
    const { types, key, list, boxed } = resolver;
    seen.features.add(list ? "list resolver" : "single resolver");
    if (resolver.abstract) seen.features.add("abstract resolver");
    if (resolver.nested) seen.features.add("nested resolver");
    if (resolver.inferred) seen.features.add("inferred resolver");
    const findBy = (given: Values): unknown => {
      const texts = key.leaves.filter(({ type }) => resolver.takesText && type === "Int");
      if (texts.length > 0) seen.features.add("converted key");
      return find(types, key, {
        ...given,
        ...Object.fromEntries(texts.map(({ name }) => [name, Number(given[name])])),
      });
    };
    if (this.#location.writer === "Hot Chocolate") seen.features.add("key inferred from a lookup");
    if (this.#location.writer && list) seen.features.add("lookup of many");
    if (resolver.wrapped) seen.features.add("keys inside an input object");
    const { locale: _, ...inputs } = resolver.wrapped ? (args.by as Values) : args;
    if (!list) return findBy(boxed ? (inputs.key as Values) : inputs);
    return each(boxed ? (inputs.key as Values[]) : transpose(inputs as Record<string, unknown[]>), findBy);
  }

  #note(field: Field, self: Held, args: Values, { features, splitValues }: Observations): void {
    const location = this.#location;
    if (field.externalAt.has(location)) features.add("provision");
    if (field.context) features.add("@fromContext");
    if (field.overriddenAt) features.add("@override");
    if (location.ownDirectives) features.add("own directive");
    if (location.quotesDefaults && field.arguments.some(({ type }) => type === "Shade")) features.add("quoted default");
    if (field.narrowerAt === location) features.add("narrower type");
    if (field.otherDefaultAt === location && args.n === 3) features.add("differing default");
    if (this.#keyed?.objectAt === location) features.add("@interfaceObject");
    for (const [first, leaf] of field.requires ?? []) {
      features.add(location.dialect === "composite" ? "@require" : "@requires");
      if (leaf) features.add("nested requirement");
      if (first.requires) features.add("chained requirement");
      if (first.arguments.length > 0) features.add("requirement with arguments");
    }
    if (self.type.kind !== "split") return;
    if ((splitValues.get(self.id) ?? location) !== location) features.add("partial results");
    splitValues.set(self.id, location);
  }
}

function leavesOf(key: Key, representation: Values): Values {
  // A step into anything but an object gives undefined, which the caller reports.
  const step = (value: unknown, name: string): unknown => (value as Values | undefined)?.[name];
  return Object.fromEntries(key.leaves.map(({ name, path }) => [name, path.reduce(step, representation)]));
}

function transpose(columns: Record<string, unknown[]>): Values[] {
  const entries = Object.entries(columns);
  const length = Math.max(...entries.map(([, column]) => column.length));
  return Array.from({ length }, (_, row) => Object.fromEntries(entries.map(([name, column]) => [name, column[row]])));
}
