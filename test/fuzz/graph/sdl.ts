/** The schemas of a design: the unsplit one, and each location's in its dialect. */
import { MOOD } from "./contexts.ts";
import { REQUIRED_COUNT } from "./data.ts";
import { type Design, type Field, isAbstract, type Location, nameOf, type Path, type Type, wrap } from "./design.ts";
import { COUNT, NOTE, SHARED_DEFINITIONS, UNSET } from "./inputs.ts";
import { type Resolver, resolvableAt, resolversAt } from "./resolvers.ts";
import { interfaceFieldsAt } from "./spread.ts";

const FEDERATION = "https://specs.apollo.dev/federation/v2.8";
const IMPORTS = [
  "@key",
  "@shareable",
  "@external",
  "@requires",
  "@provides",
  "@override",
  "@interfaceObject",
  "@context",
  "@fromContext",
];

const GRAFBASE = `extend schema @link(url: "https://specs.grafbase.com/composite-schemas/v1", import: ["@lookup", "@key", "@is"])`;
const OWN_DIRECTIVES = [
  "directive @relation(name: String!) on FIELD_DEFINITION",
  "directive @visibility(level: Int!) on FIELD_DEFINITION",
];

export interface LocationSchema {
  readonly sdl: string;
  /** The relations, of which the service itself knows nothing. */
  readonly overlay: string;
  /** The resolvers of a plain service, as its configuration gives them. */
  readonly stitch: { field: string; key: string; arguments: string }[];
}

/** With `nullable`, no output is non-null, so that no error hides another. */
export function unsplitSchema(design: Design, nullable = false): string {
  const definitions = design.types.map((type) => {
    if (type.kind === "union") return `union ${type.name} = ${type.members.map(nameOf).join(" | ")}`;
    const interfaces = design.types.filter((other) => other.kind === "interface" && other.members.includes(type));
    const fields = type.fields.map((field) => {
      const nonNull = field.nonNull.map((level) => level && !nullable);
      return `${field.name}${parenthesize(argumentsOf(field))}: ${wrap(nameOf(field.type), nonNull)}`;
    });
    return define(
      `${isAbstract(type) ? "interface" : "type"} ${type.name}${implementing(interfaces.map(nameOf))}`,
      fields,
    );
  });
  return withSharedDefinitions(definitions);
}

export function nameAt(type: Type, location: Location): string {
  return location.renamesRoots && (type.kind === "query" || type.kind === "mutation") ? `Own${type.name}` : type.name;
}

/** Whether `Filter.text` has another default there. The first is the API schema's, and two dialects want no other. */
export function hasOtherFilter({ locations, types }: Design, location: Location): boolean {
  const filtered = types
    .filter((type) => !isAbstract(type))
    .flatMap(({ fields }) => fields.filter((field) => field.arguments.some(({ type }) => type.includes("Filter"))));
  const earlier = locations.slice(0, locations.indexOf(location));
  const isLater = earlier.some((other) => filtered.some(({ at }) => at.has(other)));
  return isLater && location.dialect !== "federation" && location.dialect !== "composite";
}

export function locationSchema(design: Design, location: Location): LocationSchema {
  return new LocationWriter(design, location).write();
}

class LocationWriter {
  readonly #design: Design;
  readonly #location: Location;
  readonly #resolvers: readonly Resolver[];

  constructor(design: Design, location: Location) {
    this.#design = design;
    this.#location = location;
    this.#resolvers = resolversAt(design, location);
  }

  write(): LocationSchema {
    const location = this.#location;
    const types = this.#design.types.filter((type) => type.at.has(location) || type.kind === "query");
    const definitions = [...this.#header(types), ...types.map((type) => this.#type(type)), ...this.#resolverTypes()];
    const overlay = types.flatMap((type) => {
      const relations = type.fields.filter((field) => field.relation && field.at.has(location));
      return relations.length > 0 ? [define(`extend type ${type.name}`, relations.map(relation))] : [];
    });
    const configured = this.#resolvers.filter(({ inferred }) => location.dialect === "relation" && !inferred);
    const sdl = withSharedDefinitions(definitions);
    return {
      sdl: hasOtherFilter(this.#design, location) ? sdl.replace(UNSET, "other") : sdl,
      overlay: overlay.join("\n"),
      stitch: configured.map((resolver) => ({
        field: resolver.name,
        key: resolver.key.selection,
        arguments: template(resolver),
      })),
    };
  }

  #header(types: readonly Type[]): string[] {
    const location = this.#location;
    const link = `extend schema @link(url: "${FEDERATION}", import: ${JSON.stringify(IMPORTS)})`;
    const roots = types.filter(({ kind }) => kind === "query" || kind === "mutation");
    return [
      ...(location.renamesRoots
        ? [`schema { ${roots.map((root) => `${root.kind}: Own${root.name}`).join(" ")} }`]
        : []),
      ...(location.dialect === "federation" ? [link] : []),
      ...(location.writer === "Grafbase" ? [GRAFBASE] : []),
      ...(location.ownDirectives ? OWN_DIRECTIVES : []),
    ];
  }

  #type(type: Type): string {
    const location = this.#location;
    if (type.kind === "union") {
      return `union ${type.name} = ${[...(type.membersAt.get(location) ?? [])].map(nameOf).join(" | ")}`;
    }
    if (type.kind === "interface") {
      const fields = interfaceFieldsAt(type, location).map((field) => this.#signature(field));
      if (type.objectAt === location) return define(`type ${type.name} @key(fields: "id") @interfaceObject`, fields);
      return define(
        `interface ${type.name}${type.objectAt && type.home === location ? ' @key(fields: "id")' : ""}`,
        fields,
      );
    }
    const interfaces = this.#design.types
      .filter((other) => other.kind === "interface" && other.membersAt.get(location)?.has(type))
      .map(nameOf);
    if (this.#resolvers.some(({ abstract, types }) => abstract === "Node" && types.includes(type)))
      interfaces.push("Node");
    const fields = type.fields
      .filter((field) => field.at.has(location) || field.externalAt.has(location) || field.overriddenAt === location)
      .filter((field) => !field.relation)
      .map((field) => [this.#signature(field), ...this.#fieldDirectives(type, field)].join(" "));
    if (type.kind === "query") fields.push(...this.#rootResolvers());
    if (fields.length === 0) fields.push(`${location.name}Idle: Int`);
    const head = `type ${nameAt(type, location)}${implementing(interfaces)}`;
    return define([head, ...this.#typeDirectives(type)].join(" "), fields);
  }

  #typeDirectives(type: Type): string[] {
    const location = this.#location;
    if (location.dialect === "bramble") {
      return type.kind === "entity" ? ["@boundary"] : type.kind === "namespace" ? ["@namespace"] : [];
    }
    if (location.dialect !== "federation" && location.dialect !== "composite") return [];
    if (location.writer === "Hot Chocolate" && resolvableAt(this.#design, location).includes(type)) return [];
    const isStub = location.dialect === "federation" && !resolvableAt(this.#design, location).includes(type);
    const keys = type.keysAt.get(location) ?? [];
    const directives = keys.map((key) => `@key(fields: "${key.selection}"${isStub ? ", resolvable: false" : ""})`);
    const takesFromIt = (field: Field): boolean => field.at.has(location) && field.context?.includes(type) === true;
    const sets = this.#design.types.some(({ fields }) => fields.some(takesFromIt));
    return sets ? [...directives, `@context(name: "${MOOD}")`] : directives;
  }

  #signature(field: Field): string {
    const location = this.#location;
    const args = argumentsOf(field, location);
    if (location.dialect === "composite" && field.at.has(location)) args.push(...(field.requires ?? []).map(required));
    if (field.context) args.push(`${MOOD}: Boolean @fromContext(field: "$${MOOD} { ${MOOD} }")`);
    const [nonNull = false, ...items] = field.nonNull;
    const name = typeof field.type === "string" ? field.type : nameAt(field.type, location);
    return `${field.name}${parenthesize(args)}: ${wrap(name, [nonNull || field.narrowerAt === location, ...items])}`;
  }

  #fieldDirectives(type: Type, field: Field): string[] {
    const location = this.#location;
    if (field.externalAt.has(location)) return ["@external"];
    if (!field.at.has(location)) return [];
    const directives = this.#needsShareable(type, field) ? ["@shareable"] : [];
    if (location.ownDirectives) directives.push('@relation(name: "own") @visibility(level: 1)');
    if (field.requires && location.dialect === "federation") {
      directives.push(`@requires(fields: "${field.requires.map(selection).join(" ")}")`);
    }
    if (field.provides?.at === location) directives.push(`@provides(fields: "${selection(field.provides.path)}")`);
    if (field.overriddenAt) directives.push(`@override(from: "${field.overriddenAt.name}")`);
    return directives;
  }

  /** A dialect's rule on sharing binds only the locations that speak it. */
  #needsShareable(type: Type, field: Field): boolean {
    const { dialect } = this.#location;
    if (dialect === "stitch" || dialect === "relation" || (field.role === "key" && type.kind === "entity"))
      return false;
    if (dialect === "bramble" && (type.kind === "value" || field.name === "group")) return false;
    return [...field.at, ...field.externalAt].filter((other) => other.dialect === dialect).length > 1;
  }

  #rootResolvers(): string[] {
    const direct = this.#resolvers.filter(({ nested }) => !nested).map((resolver) => this.#resolver(resolver));
    return direct.length < this.#resolvers.length ? [...direct, "lookups: Lookups! @internal"] : direct;
  }

  #resolverTypes(): string[] {
    const nested = this.#resolvers.filter(({ nested }) => nested).map((resolver) => this.#resolver(resolver));
    const definitions = nested.length > 0 ? [define("type Lookups @internal", nested)] : [];
    for (const resolver of this.#resolvers) {
      const { name, abstract, types, boxed, wrapped, key } = resolver;
      if (wrapped)
        definitions.push(
          `input By_${name} { ${keyInputs(resolver)
            .map(({ input }) => input)
            .join(" ")} }`,
        );
      if (abstract === "Node") definitions.push("interface Node { id: ID! }");
      else if (abstract) definitions.push(`union ${abstract} = ${types.map(nameOf).join(" | ")}`);
      if (boxed)
        definitions.push(
          `input Key_${name} { ${key.leaves.map((leaf) => `${leaf.name}: ${takenAs(leaf.type, resolver)}!`).join(" ")} }`,
        );
    }
    return definitions;
  }

  #resolver(resolver: Resolver): string {
    const { name, key, list, boxed, dice } = resolver;
    const { dialect, writer } = this.#location;
    const is = (map: string): string => (dialect === "composite" ? ` @is(field: "${map}")` : "");
    const inputs = keyInputs(resolver);
    const args = resolver.wrapped
      ? [`by: By_${name}!${is(`{ ${inputs.map(({ name, map }) => `${name}: ${map}`).join(", ")} }`)}`]
      : inputs.map(({ name, input, map }) => input + (map === name ? "" : is(map)));
    if (writer === "Grafbase") args.push('locale: String = "en"');
    const result = wrap(resolver.abstract ?? resolver.types.map(nameOf).join(), [resolver.nonNull]);
    const signature = `${name}(${args.join(", ")}): ${list ? `[${result}]!` : result}`;
    switch (dialect) {
      case "stitch": {
        const isInferred = !boxed && key.leaves.length === 1;
        return `${signature} @stitch(key: "${key.selection}"${isInferred ? "" : `, arguments: "${template(resolver)}"`})`;
      }
      case "composite":
        return `${signature} @lookup${!resolver.nested && dice.chance("internal", 0.5) ? " @internal" : ""}`;
      case "bramble":
        return resolver.abstract ? signature : `${signature} @boundary`;
      default:
        return signature;
    }
  }
}

function takenAs(type: string, { takesText }: Resolver): string {
  return takesText && type === "Int" ? "String" : type;
}

/** The arguments or input fields that take a resolver's key, each with its FieldSelectionMap. */
function keyInputs(resolver: Resolver): { name: string; input: string; map: string }[] {
  const { name, key, list, boxed } = resolver;
  const taking = (input: string, type: string, map: string) =>
    list
      ? { name: input, input: `${input}: [${type}!]!`, map: `[${map}]` }
      : { name: input, input: `${input}: ${type}!`, map };
  const members = key.leaves.map((leaf) => `${leaf.name}: ${leaf.path.join(".")}`);
  return boxed
    ? [taking("key", `Key_${name}`, `{ ${members.join(", ")} }`)]
    : key.leaves.map((leaf) => taking(leaf.name, takenAs(leaf.type, resolver), leaf.path.join(".")));
}

function template({ key, boxed }: Resolver): string {
  const members = key.leaves.map((leaf) => `${leaf.name}: $.${leaf.path.join(".")}`).join(", ");
  return boxed ? `key: { ${members} }` : members;
}

function relation(field: Field): string {
  const directive = `@relation(field: "${field.relation?.name}", key: "${field.relation?.foreignKey?.key.name}")`;
  return `${field.name}: ${wrap(nameOf(field.type), field.nonNull)} ${directive}`;
}

function call(field: Field): string {
  return field.arguments.length > 0 ? `${field.name}(${COUNT.name}: ${REQUIRED_COUNT})` : field.name;
}

function selection([field, leaf]: Path): string {
  return leaf ? `${call(field)} { ${call(leaf)} }` : call(field);
}

/** The argument that takes one path of a requirement in Composite Schemas. */
function required([field, leaf]: Path, index: number): string {
  const lists = field.nonNull.length - 1;
  const depth = lists + (leaf ? leaf.nonNull.length - 1 : 0);
  const inLists = (text: string, count: number): string => `${"[".repeat(count)}${text}${"]".repeat(count)}`;
  const below = leaf ? (lists > 0 ? inLists(call(leaf), lists) : `.${call(leaf)}`) : "";
  return `input${index}: ${inLists(nameOf((leaf ?? field).type), depth)} @require(field: "${call(field)}${below}")`;
}

function argumentsOf(field: Field, location?: Location): string[] {
  return field.arguments.map((argument) => {
    let literal = argument.default?.literal;
    if (location && field.otherDefaultAt === location && argument === COUNT) literal = "99";
    if (literal && location?.quotesDefaults && argument.type === "Shade") literal = `"${literal}"`;
    return `${argument.name}: ${argument.type}${literal ? ` = ${literal}` : ""}`;
  });
}

function parenthesize(args: readonly string[]): string {
  return args.length > 0 ? `(${args.join(", ")})` : "";
}

function implementing(interfaces: readonly string[]): string {
  return interfaces.length > 0 ? ` implements ${interfaces.join(" & ")}` : "";
}

function define(head: string, fields: readonly string[]): string {
  const line = `${head} { ${fields.join("  ")} }`;
  return line.length <= 110 ? line : `${head} {\n  ${fields.join("\n  ")}\n}`;
}

function withSharedDefinitions(definitions: readonly string[]): string {
  let sdl = [...definitions, NOTE].join("\n");
  for (const [name, definition] of Object.entries(SHARED_DEFINITIONS)) {
    if (new RegExp(`\\b${name}\\b`).test(sdl)) sdl += `\n${definition}`;
  }
  return sdl;
}
