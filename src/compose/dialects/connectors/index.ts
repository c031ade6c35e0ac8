/**
 * Apollo's connectors. A location that links them is a subgraph of Federation whose resolvers are calls of a REST service.
 * Federation's rules bind it together with all other subgraphs, so this dialect extends that one and keeps its name.
 */
import { lowerConnectors } from "../../../supergraph/connectors/lower.ts";
import { resolvedPart } from "../../../supergraph/given-fields.ts";
import { type DiagnosticInit, isError } from "../../diagnostic.ts";
import type { Dialect } from "../../dialect.ts";
import type { SourceSchema } from "../../source/source-schema.ts";
import { namedType } from "../../source/type-nodes.ts";
import { type ConnectorRule, restLocationOf } from "./parsed.ts";
import { argumentsExist } from "./rules/arguments-exist.ts";
import { fieldsAreConnected } from "./rules/fields-are-connected.ts";
import { noContextOrSubscription } from "./rules/no-context-or-subscription.ts";
import { selectionFitsType } from "./rules/selection-fits-type.ts";
import { takeConnectors } from "./written.ts";

const RULES: readonly ConnectorRule[] = [noContextOrSubscription, selectionFitsType, argumentsExist];

export function withConnectors(federation: Dialect): Dialect {
  return {
    ...federation,
    prepare(written, input) {
      const taken = takeConnectors(input.name, written);
      const prepared = federation.prepare(taken?.document ?? written, input);
      return { ...prepared, diagnostics: [...(taken?.diagnostics ?? []), ...(prepared.diagnostics ?? [])] };
    },
    sourceRules: [...(federation.sourceRules ?? []), check],
    lower: (source) => [...federation.lower(source), ...lower(source)],
    *connect(scope) {
      yield* federation.connect?.(scope) ?? [];
      for (const source of scope.own.sources) if (source.rest) dropUnresolved(source);
    },
  };
}

function check(source: SourceSchema): DiagnosticInit[] {
  const location = restLocationOf(source);
  return location
    ? [...location.faults.map(location.diagnosticOf), ...RULES.flatMap((rule) => [...rule(location)])]
    : [];
}

function lower(source: SourceSchema): DiagnosticInit[] {
  const location = restLocationOf(source);
  if (!location) return [];
  const lowered = lowerConnectors(
    location,
    (type, field) => source.types.get(type)?.fields.get(field)?.requires?.fields,
  );
  const diagnostics = lowered.faults.map(location.diagnosticOf);
  if (!diagnostics.some(isError)) diagnostics.push(...fieldsAreConnected(location, lowered));
  source.rest = lowered.service;
  for (const type of source.types.values()) {
    type.resolvers.splice(0, type.resolvers.length, ...(lowered.resolvers.get(type.name) ?? []));
    for (const field of type.fields.values()) field.provides = lowered.provides.get(field.coordinate);
  }
  return diagnostics;
}

/** A selection may name fields that have since been omitted or overridden. */
function dropUnresolved({ types }: SourceSchema): void {
  const resultOf = (type: string, name: string): string | undefined => {
    const field = types.get(type)?.fields.get(name);
    return field && !field.omitted && !field.overridden && !field.external ? namedType(field.node.type) : undefined;
  };
  for (const { name, fields, resolvers } of types.values()) {
    for (const field of fields.values())
      field.provides &&= resolvedPart(field.provides, namedType(field.node.type), resultOf);
    for (const [index, resolver] of resolvers.entries())
      if (resolver.gives) resolvers[index] = { ...resolver, gives: resolvedPart(resolver.gives, name, resultOf) };
  }
}
