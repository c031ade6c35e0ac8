/** Reads and lowers the connectors of one location of Apollo's supergraph. */
import type { GraphQLSchema } from "graphql";
import { localName, type SchemaLink } from "../apollo/links.ts";
import { damaged, Unsupported } from "../file/error.ts";
import { onlyWhereGiven, resolvedPart } from "../given-fields.ts";
import type { FieldAt, Location, TypeAt } from "../model.ts";
import { namedTypeOf } from "../type-text.ts";
import { type ConnectorFault, type DirectiveUse, whyVersionUnsupported } from "./directives.ts";
import { lowerConnectors } from "./lower.ts";
import { readConnectors } from "./read.ts";

export interface JoinedDirective extends DirectiveUse {
  readonly name: string;
}

/** `link` is the location's own link to the connect specification, and `directives` are all that it applied. */
export function withConnectors(
  location: Location,
  schema: GraphQLSchema,
  link: SchemaLink,
  directives: readonly JoinedDirective[],
): Location {
  const unsupported = whyVersionUnsupported(link);
  if (unsupported) throw new Unsupported(unsupported, { nodes: link.node });
  const fieldAt = (type: string, field: string): FieldAt | undefined => location.types.get(type)?.fields.get(field);
  const usesOf = (part: string): JoinedDirective[] =>
    directives.filter(({ name }) => `@${name}` === localName(link, part));
  const refuse = (faults: readonly ConnectorFault[]): void => {
    for (const { severity, use, message } of faults) {
      const place = [use.type, use.field].filter(Boolean).join(".") || "a source";
      if (!severity) damaged(`The location "${location.name}" cannot connect ${place}. ${message}`, link.node);
    }
  };

  const parsed = readConnectors({
    schema,
    version: link.version?.minor ?? 0,
    sources: usesOf("@source"),
    connectors: usesOf("@connect"),
    owns: (type, field) => fieldAt(type, field) !== undefined && !fieldAt(type, field)?.external,
  });
  refuse(parsed.faults);
  if (parsed.connectors.length === 0) return location;
  const { service, resolvers, provides, faults } = lowerConnectors(
    parsed,
    (type, field) => fieldAt(type, field)?.requires?.fields,
  );
  refuse(faults);

  const resultOf = (type: string, name: string): string | undefined => {
    const field = fieldAt(type, name);
    return field && !field.external ? namedTypeOf(field.type) : undefined;
  };
  const types = new Map<string, TypeAt>();
  for (const [type, at] of location.types) {
    const fields = new Map<string, FieldAt>();
    for (const [name, { provides: _, ...field }] of at.fields) {
      const set = provides.get(`${type}.${name}`);
      fields.set(name, set ? { ...field, provides: resolvedPart(set, namedTypeOf(field.type), resultOf) } : field);
    }
    const own = resolvers
      .get(type)
      ?.map((one) => ({ ...one, gives: one.gives && resolvedPart(one.gives, type, resultOf) }));
    types.set(type, { ...at, fields, resolvers: own ?? [] });
  }
  return onlyWhereGiven({ ...location, types, rest: service }, schema);
}
