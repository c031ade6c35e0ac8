/** Turns a lowered source into the model's Location. */
import { isAbstractType } from "graphql";
import { onlyWhereGiven } from "../../supergraph/given-fields.ts";
import { defaultedInputsAt, isSameValue } from "../../supergraph/input-defaults.ts";
import type { DirectiveAt, FieldAt, Location, TypeAt } from "../../supergraph/model.ts";
import { defaultsOf, IN_OPERATIONS, printType } from "../../supergraph/syntax.ts";
import { OPERATIONS } from "../read/roots.ts";
import { isRenamed } from "../source/renamed.ts";
import { elementsOf, type FieldElement, type SourceSchema, type TypeElement } from "../source/source-schema.ts";
import { type Merged, mergedElements } from "./merged.ts";

export function locationOf(source: SourceSchema, merged: Merged): Location {
  const types = new Map<string, TypeAt>();
  for (const type of source.types.values()) {
    const at = !type.omitted && merged.types.has(type.name) && typeAt(type);
    if (at) types.set(type.name, at);
  }
  const directives = new Map<string, DirectiveAt>();
  for (const { name, omitted, on, repeatable } of source.directives.values()) {
    const places = on.filter((place) => IN_OPERATIONS.has(place));
    if (!omitted && places.length > 0) directives.set(name, { on: places, repeatable });
  }
  const plain = {
    name: source.name,
    url: source.input.url,
    types,
    directives,
    ...renamedIn(source, merged),
    ...cacheTagsIn(source, types),
  };
  const otherDefaults = otherDefaultsOf(plain, source, merged);
  const location = otherDefaults.size > 0 ? { ...plain, otherDefaults } : plain;
  return source.rest ? onlyWhereGiven({ ...location, rest: source.rest }, merged.schema) : location;
}

function cacheTagsIn(source: SourceSchema, served: Location["types"]): Pick<Location, "cacheTags"> {
  const cacheTags = new Map<string, readonly string[]>();
  for (const [name, { fields }] of served) {
    const type = source.types.get(name);
    const rootFields = name === source.roots.query ? [...fields.keys()].map((field) => type?.fields.get(field)) : [];
    for (const element of [type, ...rootFields])
      if (element?.cacheTags) cacheTags.set(element.coordinate, element.cacheTags);
  }
  return cacheTags.size > 0 ? { cacheTags } : {};
}

/** An element that is omitted here counts too, since a resolver may take an enum that only others show. */
function renamedIn(source: SourceSchema, merged: Merged): Pick<Location, "renamed"> {
  if (!isRenamed(source)) return {};
  const coordinates = new Set(Array.from(mergedElements(merged), ({ coordinate }) => coordinate));
  const renamed = new Map<string, string>();
  for (const { coordinate, ownName } of elementsOf(source))
    if (ownName !== undefined && coordinates.has(coordinate)) renamed.set(coordinate, ownName);
  return renamed.size > 0 ? { renamed } : {};
}

function otherDefaultsOf(location: Location, source: SourceSchema, { schema }: Merged): Set<string> {
  const promising = defaultedInputsAt(location, schema);
  const others = new Set<string>();
  const owners = promising.size > 0 ? [...source.types.values(), ...source.directives.values()] : [];
  for (const owner of owners) {
    for (const { coordinate, node } of (owner.is === "type" ? owner.inputFields : owner.arguments).values()) {
      const input = promising.get(coordinate);
      const promised = input?.astNode?.defaultValue;
      if (promised && !(node.defaultValue && isSameValue(promised, node.defaultValue, input.type)))
        others.add(coordinate);
    }
  }
  return others;
}

function typeAt({ source, name, ownName, kind, role, type, fields, resolvers }: TypeElement): TypeAt | undefined {
  if (kind !== "object" && kind !== "interface" && kind !== "union") return undefined;
  const root = OPERATIONS.find((operation) => source.roots[operation] === name);
  const served = new Map<string, FieldAt>();
  for (const field of fields.values()) if (!field.omitted && !field.overridden) served.set(field.name, fieldAt(field));
  const members = isAbstractType(type) ? source.schema.getPossibleTypes(type).map((member) => member.name) : [];
  return {
    location: source.name,
    type: name,
    name: (root && source.ownRoots[root]) ?? ownName ?? name,
    kind: role ?? kind,
    fields: served,
    members: members.filter((member) => isObjectOfSupergraph(source.types.get(member))),
    resolvers,
  };
}

function isObjectOfSupergraph(type: TypeElement | undefined): boolean {
  return type !== undefined && !type.omitted && type.role !== "interfaceObject";
}

type Writable<Value> = { -readonly [Key in keyof Value]: Value[Key] };

function fieldAt(field: FieldElement): FieldAt {
  const { node, external, provides, requires, fromContext, relation, label, commonMembers } = field;
  const taken = node.arguments?.filter(({ name }) => !field.arguments.get(name.value)?.omitted);
  const at: Writable<FieldAt> = { type: printType(node.type), arguments: defaultsOf(taken) };
  if (external) at.external = external;
  if (provides) at.provides = provides;
  if (requires) at.requires = requires;
  if (fromContext) at.fromContext = fromContext;
  if (relation) at.relation = relation;
  if (label) at.label = label;
  if (commonMembers) at.commonMembers = commonMembers;
  return at;
}
