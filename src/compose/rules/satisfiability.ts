/** Every field that a client can select must be reachable on every path that leads to it. */
import {
  type GraphQLInputType,
  getNamedType,
  getNullableType,
  isCompositeType,
  isEnumType,
  isInputObjectType,
  isListType,
  isRequiredArgument,
  isRequiredInputField,
} from "graphql";
import { contextIdOf } from "../../supergraph/contexts.ts";
import { selectedFields } from "../../supergraph/entities.ts";
import { printFieldSet } from "../../supergraph/field-set.ts";
import { NOWHERE } from "../../supergraph/graph-nodes.ts";
import type { FieldSet, Supergraph, TypeAt } from "../../supergraph/model.ts";
import { type PathStep, type Unreachable, unreachableFields } from "../../supergraph/unreachable.ts";
import { type DiagnosticInit, listed, type Site } from "../diagnostic.ts";
import { type SourceSchema, siteOf } from "../source/source-schema.ts";

export function* satisfiability(supergraph: Supergraph, sources: readonly SourceSchema[]): Iterable<DiagnosticInit> {
  const byName = new Map(sources.map((source) => [source.name, source]));
  const siteIn = ({ location, type }: TypeAt, field?: string): Site[] => {
    const element = byName.get(location)?.types.get(type);
    return element ? [siteOf(element.fields.get(field ?? "") ?? element)] : [];
  };
  for (const unreachable of unreachableFields(supergraph)) {
    const { reach, type, field, disjoint } = unreachable;
    if (disjoint) {
      const values = disjoint.map(
        (at) => `${listed(at.kind === "object" ? [at.type] : at.members, "or") || "nothing"} in ${at.location}`,
      );
      yield {
        code: "SHAREABLE_HAS_MISMATCHED_RUNTIME_TYPES",
        coordinate: `${type}.${field}`,
        message: `In \`${exampleOf(unreachable)}\`, ${type}.${field} can be ${values.join(", and ")}. Give these locations a type in common, or keep the field in one.`,
        sites: disjoint.flatMap((at) => siteIn({ ...at, type }, field)),
      };
      continue;
    }
    const found = unreachable.found.filter(({ location }) => location !== NOWHERE);
    const holders = reach.nodes.placesOf(type).filter(({ fields }) => fields.has(field));
    const from =
      found.length > 0
        ? ` from ${listed(
            found.map(({ location }) => location),
            "or",
          )}`
        : "";
    const reasons = field === "__typename" ? [untyped(type)] : holders.map((at) => reasonAt(at, unreachable));
    yield {
      code: "UNSATISFIABLE_QUERY_PATH",
      coordinate: `${type}.${field}`,
      message: [
        `${type}.${field} cannot be reached${from}, so the router could not serve \`${exampleOf(unreachable)}\`.`,
        ...reasons,
      ].join(" "),
      sites: [
        ...holders.flatMap((at) => siteIn(at, field)),
        ...found.filter((at) => !holders.includes(at)).flatMap((at) => siteIn(at)),
      ],
    };
  }
}

function untyped(type: string): string {
  return `No location that can be reached tells the type of a ${type}. Give the interface a key in a location that has all of its types.`;
}

/** Why one location that has the field cannot give it, and the way out. */
function reasonAt(at: TypeAt, { reach, type, field, found, contexts }: Unreachable): string {
  const { location, resolvers } = at;
  const here = listed(found.map((origin) => origin.location));
  if (!reach.nodes.owns(at, field) && reach.nodes.supergraph.locations.get(location)?.rest)
    return `In ${location} it comes only from a connector that selects it. Select it on this path, or give ${type} a connector that finds it by a key.`;
  if (!reach.nodes.owns(at, field))
    return `In ${location} it is external or overridden. Let a location resolve it, or provide it on this path.`;
  const own = at.fields.get(field);
  const unset = own?.fromContext?.find((argument) => !contexts.has(contextIdOf(argument)));
  if (unset) {
    const types = listed(unset.on, "or");
    const chained = unset.on.map((setter) => contextTakerIn(reach, setter, unset.fields)).find(Boolean);
    if (chained) return `In ${location} its argument ${unset.name} selects ${chained}, ${TAKES_CONTEXT}`;
    return `In ${location} its argument ${unset.name} is "${printFieldSet(unset.fields)}" of a ${types} above it, and this path passes none that can give that. Set the context on a type of every path, or take the field off this one.`;
  }
  const needs = own && reach.nodes.needsOf(at, own);
  const isEntered = own?.relation || found.some((origin) => reach.table({ at: origin }).paths.has(at));
  if (needs && isEntered) {
    const chained = contextTakerIn(reach, type, needs);
    if (chained) return `In ${location} it requires ${chained}, ${TAKES_CONTEXT}`;
    return `In ${location} it requires "${printFieldSet(needs)}", which cannot be fetched first. Make those fields reachable without it.`;
  }
  if (resolvers.length === 0) {
    const other = found.includes(at) ? "" : `, or add ${field} to ${here}`;
    return `${location} has it, but has no resolver for ${type}. Give ${type} a key and a resolver there${other}.`;
  }
  const keys = listed(
    resolvers.map(({ key }) => `"${printFieldSet(key)}"`),
    "or",
  );
  return `${location} finds a ${type} by ${keys}, and no chain of keys leads there. Add that key to ${here}, or give ${location} a resolver for a key that is at hand.`;
}

const TAKES_CONTEXT = "which takes a context, as only a field that a client selects can. Select another field.";

/** The coordinate of a selected field that takes a context in every location that resolves it. */
function contextTakerIn({ nodes }: Unreachable["reach"], parent: string, fields: FieldSet): string | undefined {
  for (const { type, field } of selectedFields(nodes.supergraph.schema, parent, fields)) {
    const owners = nodes.placesOf(type).filter((at) => nodes.owns(at, field));
    if (owners.length > 0 && owners.every((at) => at.fields.get(field)?.fromContext)) return `${type}.${field}`;
  }
  return undefined;
}

function exampleOf({ operation, path }: Unreachable): string {
  const last = path.at(-1)?.field;
  const innermost = last && isCompositeType(getNamedType(last.type)) ? " { __typename }" : "";
  const selection = path.reduceRight((inner, step) => ` { ${selectionOf(step, inner)} }`, innermost);
  return operation + selection;
}

function selectionOf({ on, field }: PathStep, inner: string): string {
  const given = field?.args.filter(isRequiredArgument).map(({ name, type }) => `${name}: ${sampleOf(type)}`) ?? [];
  const text = `${field?.name ?? "__typename"}${given.length > 0 ? `(${given.join(", ")})` : ""}${inner}`;
  return on ? `... on ${on} { ${text} }` : text;
}

const SAMPLES = new Map([
  ["Int", "1"],
  ["Float", "1"],
  ["Boolean", "true"],
]);

function sampleOf(wrapped: GraphQLInputType): string {
  const type = getNullableType(wrapped);
  if (isListType(type)) return "[]";
  if (isEnumType(type)) return type.getValues()[0]?.name ?? "null";
  if (!isInputObjectType(type)) return SAMPLES.get(String(type)) ?? '"1"';
  const fields = Object.values(type.getFields());
  const leaves = fields.filter((field) => !isInputObjectType(getNamedType(field.type)));
  const needed = type.isOneOf ? leaves.slice(0, 1) : fields.filter(isRequiredInputField);
  return `{${needed.map(({ name, type }) => `${name}: ${sampleOf(type)}`).join(", ")}}`;
}
