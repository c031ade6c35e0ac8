import type { ConstValueNode, GraphQLInputType } from "graphql";
import { isInputType } from "graphql";
import { valueFaults } from "../constant-arguments.ts";
import type { Fault } from "../diagnostic.ts";
import { type AnyElement, elementsOf, type Source, siteOf } from "../source.ts";

/** Defaults, and the arguments of the location's own directives, fit their types. graphql does not check SDL for it. */
export function* valuesOfCorrectType(source: Source): Iterable<Fault> {
  for (const element of elementsOf(source)) {
    if ((element.is === "argument" || element.is === "inputField") && element.node.defaultValue) {
      yield* misfits(element, `The default of ${element.coordinate}`, element.node.defaultValue, element.type);
    }
    for (const use of element.directives) {
      const definition = source.directives.get(use.name.value);
      if (!definition || definition.omitted) continue;
      for (const { name, value } of use.arguments ?? []) {
        const argument = definition.arguments.get(name.value);
        if (argument) yield* misfits(element, `${argument.coordinate} on ${element.coordinate}`, value, argument.type);
      }
    }
  }
}

function misfits(element: AnyElement, what: string, value: ConstValueNode, type: GraphQLInputType): Fault[] {
  if (!isInputType(type)) return [];
  return valueFaults(element.source.schema, value, type).map((reason) => ({
    code: "INVALID_GRAPHQL",
    message: `${what} does not fit ${type}. ${reason}`,
    coordinate: element.coordinate,
    sites: [siteOf(element, value)],
  }));
}
