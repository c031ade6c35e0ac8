/** Lookups, lowered to resolvers. */
import { getNamedType, getNullableType, isAbstractType, isNamedType } from "graphql";
import { fieldsReadBy } from "../../../supergraph/field-set.ts";
import type { Member, Resolver } from "../../../supergraph/model.ts";
import type { DiagnosticInit } from "../../diagnostic.ts";
import type { Groups } from "../../source/groups.ts";
import { renamedMembers } from "../../source/renamed.ts";
import {
  directiveOf,
  type FieldElement,
  type SourceSchema,
  siteOf,
  type TypeElement,
} from "../../source/source-schema.ts";
import { keyLists, textAround } from "./grafbase/many.ts";
import { hasTooManyKeys, keysOf } from "./selection-map/keys.ts";
import { lowerMember } from "./selection-map/lower.ts";
import { findsMany, signaturesOf } from "./signatures.ts";

/** How to call each lookup that the root leads to, in the service's own names. */
const lowered = new WeakMap<FieldElement, { readonly path: readonly string[]; readonly calls: readonly Member[][] }>();

export function lowerLookups(source: SourceSchema): void {
  const paths = pathsFromRoot(source);
  for (const lookup of source.fieldsWith("lookup")) {
    const [path, calls] = [paths.get(lookup.parent), callsOf(lookup)];
    if (path) lowered.set(lookup, { path: [...path, lookup.name], calls });
  }
}

/** Only all locations together tell which type conditions an object meets. */
export function* connectLookups(source: SourceSchema, all: Groups): Iterable<DiagnosticInit> {
  for (const lookup of source.fieldsWith("lookup")) {
    const found = lowered.get(lookup);
    if (!found) yield unreachable(lookup);
    else for (const members of found.calls) addResolvers(lookup, members, found.path, all);
  }
}

/** The shortest chain of fields to each type, through no list and no field with arguments. */
function pathsFromRoot({ types, roots }: SourceSchema): ReadonlyMap<TypeElement, readonly string[]> {
  const root = types.get(roots.query);
  const paths = new Map<TypeElement, readonly string[]>(root && [[root, []]]);
  for (const [type, path] of paths) {
    for (const field of type.fields.values()) {
      if (field.arguments.size > 0 || field.external) continue;
      const returned = getNullableType(field.type);
      const next = isNamedType(returned) && types.get(returned.name);
      if (next && !paths.has(next)) paths.set(next, [...path, field.name]);
    }
  }
  return paths;
}

/** The arguments of each way to call a lookup. */
function callsOf(lookup: FieldElement): Member[][] {
  return signaturesOf(lookup).flatMap((uses) => {
    if (hasTooManyKeys(uses)) return [];
    const inputs = uses.flatMap(({ argument: { name, type }, map }) => (map ? { name, type, map } : []));
    return findsMany(lookup) ? keyLists(inputs) : [inputs.map((input) => lowerMember(input, input.map))];
  });
}

function addResolvers(lookup: FieldElement, members: readonly Member[], path: readonly string[], all: Groups): void {
  const resolverOf = (key: readonly Member[]): Resolver => {
    const around = textAround(key);
    return {
      path,
      list: findsMany(lookup),
      key: fieldsReadBy(key.map(({ value }) => value)),
      pieced: true,
      arguments: key,
      constants: "",
      ...(around && { around }),
    };
  };

  const { schema, types } = lookup.source;
  const returned = getNamedType(lookup.type);
  let typed = false;
  for (const { name } of isAbstractType(returned) ? schema.getPossibleTypes(returned) : [returned]) {
    const meets = (condition: string): boolean => {
      typed = true;
      return isA(name, condition, all);
    };
    types.get(name)?.resolvers.push(...keysOf(renamedMembers(lookup.source, name, members), meets).map(resolverOf));
  }

  // A lookup that need not be told the type also finds an object that is known only by its interface.
  const abstract = types.get(returned.name);
  if (typed || abstract?.kind !== "interface") return;
  const resolvers = keysOf(renamedMembers(lookup.source, abstract.name, members), () => false).map(resolverOf);
  const isOnInterface = ({ key }: Resolver): boolean =>
    key.selections.every((node) => "name" in node && abstract.fields.has(node.name.value));
  abstract.resolvers.push(...resolvers.filter(isOnInterface));
}

/** Whether any location says so. */
function isA(object: string, type: string, { types }: Groups): boolean {
  if (object === type || types.get(type)?.parts.some(({ members }) => members.includes(object))) return true;
  const above = new Set([object]);
  for (const name of above) {
    for (const { interfaces } of types.get(name)?.parts ?? []) for (const parent of interfaces) above.add(parent);
  }
  return above.has(type);
}

function unreachable(lookup: FieldElement): DiagnosticInit {
  return {
    code: "LOOKUP_UNREACHABLE",
    severity: "warning",
    message: `The router cannot call the lookup ${lookup.coordinate}, since every way to it from the query root has arguments or a list, or there is none. Move it to the root, or below fields without arguments.`,
    coordinate: lookup.coordinate,
    sites: [siteOf(lookup, directiveOf(lookup, "lookup"))],
  };
}
