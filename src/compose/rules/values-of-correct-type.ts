import type { ConstValueNode, GraphQLInputType } from "graphql";
import { isInputType } from "graphql";
import type { DiagnosticInit } from "../diagnostic.ts";
import { whyValueInvalid } from "../source/constant-arguments.ts";
import { fitsLoosely, isIncomplete } from "../source/loose-values.ts";
import { type AnyElement, elementsOf, type SourceSchema, siteOf } from "../source/source-schema.ts";

/** Defaults, and the arguments of the location's own directives, fit their types. graphql does not check SDL for it. */
export function* valuesOfCorrectType(source: SourceSchema): Iterable<DiagnosticInit> {
  for (const element of elementsOf(source)) {
    if ((element.is === "argument" || element.is === "inputField") && element.node.defaultValue) {
      yield* invalidValues(element, `The default of ${element.coordinate}`, element.node.defaultValue, element.type);
    }
    for (const use of element.directives) {
      const definition = source.directives.get(use.name.value);
      if (!definition || definition.omitted) continue;
      for (const { name, value } of use.arguments ?? []) {
        const argument = definition.arguments.get(name.value);
        if (argument)
          yield* invalidValues(element, `${argument.coordinate} on ${element.coordinate}`, value, argument.type);
      }
    }
  }
}

function invalidValues(
  element: AnyElement,
  what: string,
  value: ConstValueNode,
  type: GraphQLInputType,
): DiagnosticInit[] {
  if (!isInputType(type)) return [];
  const { schema, dialect } = element.source;
  const diagnostic = (code: string, reason: string): DiagnosticInit => ({
    code,
    message: `${what} does not fit ${type}. ${reason}`,
    coordinate: element.coordinate,
    sites: [siteOf(element, value)],
  });
  const reasons = whyValueInvalid(schema, value, type);
  if (reasons.length === 0 || dialect.hasExactValues || !fitsLoosely(value, type))
    return reasons.map((reason) => diagnostic("INVALID_GRAPHQL", reason));
  const outcome = isIncomplete(value, type)
    ? "It lacks a required field, so the API schema leaves it out. Add the field, or remove the value."
    : "It has an enum value in quotes, which the service itself may ignore. Remove the quotes.";
  return [{ ...diagnostic("VALUE_FITS_LOOSELY", outcome), severity: "warning" }];
}
