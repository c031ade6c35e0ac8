import { getNamedType } from "graphql";
import type { LoweredConnectors } from "../../../../supergraph/connectors/lower.ts";
import { selectedFields } from "../../../../supergraph/entities.ts";
import type { FieldSet } from "../../../../supergraph/model.ts";
import type { DiagnosticInit } from "../../../diagnostic.ts";
import { fieldSetUses, fieldsSelectedBy } from "../../../source/field-set-uses.ts";
import { directiveOf, siteOf } from "../../../source/source-schema.ts";
import type { RestLocation } from "../parsed.ts";

const CODE = "CONNECTOR_MISSING";

/**
 * No service stands behind the schema, so each field needs a connector that gives it. A resolvable `@key` that no connector
 * serves is only a warning, since satisfiability refuses the graphs in which that matters.
 */
export function* fieldsAreConnected(
  { source, connectors }: RestLocation,
  { resolvers, provides }: LoweredConnectors,
): Iterable<DiagnosticInit> {
  const given = new Set([...fieldsSelectedBy(fieldSetUses(source, "key"))].map(({ coordinate }) => coordinate));
  const add = (on: string, fields: FieldSet | undefined): void => {
    for (const { type, field } of fields ? selectedFields(source.schema, on, fields) : [])
      given.add(`${type}.${field}`);
  };
  for (const { parent, field } of connectors) {
    if (!field) continue;
    const coordinate = `${parent.name}.${field.name}`;
    given.add(coordinate);
    add(getNamedType(field.type).name, provides.get(coordinate));
  }
  for (const [type, ofType] of resolvers)
    for (const { key, gives } of ofType) for (const set of [key, gives]) add(type, set);

  for (const type of source.types.values()) {
    if (type.omitted || type.kind !== "object") continue;
    const isRoot = Object.values(source.roots).includes(type.name);
    for (const field of type.fields.values()) {
      const { coordinate } = field;
      if (field.omitted || field.external || given.has(coordinate) || directiveOf(field, "relation")) continue;
      const wayOut = isRoot ? "Give it a @connect" : "Name it in a selection, give it a @connect";
      yield {
        code: CODE,
        message: `No connector gives ${coordinate}. ${wayOut}, or remove it.`,
        coordinate,
        sites: [siteOf(field)],
      };
    }
    if (type.resolvers.length > 0 && !resolvers.has(type.name)) {
      const message = `${type.name} has a @key, but no connector finds one by it. Add such a connector, or resolvable: false.`;
      yield { code: CODE, severity: "warning", message, coordinate: type.name, sites: [siteOf(type)] };
    }
  }
}
