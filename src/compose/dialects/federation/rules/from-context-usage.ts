import type { DiagnosticInit } from "../../../diagnostic.ts";
import { fieldSetUses } from "../../../source/field-set-uses.ts";
import type { InputElement, SourceSchema } from "../../../source/source-schema.ts";
import { contextDiagnostic, contextUses } from "../contexts.ts";
import { isResolvable } from "../ownership.ts";

/** `@fromContext` stands on a field of an entity, and selects one value of a context that its own location sets. */
export function* fromContextUsage(source: SourceSchema): Iterable<DiagnosticInit> {
  for (const use of contextUses(source)) {
    const { argument, name, types, faults } = use;
    const misplaced = whyMisplaced(argument);
    if (misplaced) yield contextDiagnostic("CONTEXT_NOT_SET", use, misplaced);
    if (argument.parent.is !== "field" || argument.parent.parent.kind !== "object") continue;
    if (name === undefined) {
      const reason = 'must name a context and select from it. Write it as in "$guest { currency }".';
      yield contextDiagnostic("NO_CONTEXT_IN_SELECTION", use, reason);
      continue;
    }
    if (types.length === 0) {
      const reason = `reads $${name}, which no type of ${source.name} sets. Add @context(name: "${name}") to a type there, or correct the name.`;
      yield contextDiagnostic("CONTEXT_NOT_SET", use, reason);
    }
    for (const fault of faults) yield contextDiagnostic("CONTEXT_INVALID_SELECTION", use, fault);
    const entity = argument.parent.parent;
    if (!fieldSetUses(source, "key").some((key) => key.element === entity && isResolvable(key))) {
      const reason = `is asked for in a later step, but ${source.name} cannot find a ${entity.name} again. Give it a resolvable @key.`;
      yield contextDiagnostic("CONTEXT_NO_RESOLVABLE_KEY", use, reason);
    }
  }
}

function whyMisplaced({ parent: field, node, source }: InputElement): string | undefined {
  if (field.is !== "field") return "is on a directive. Only a field's argument can take a context.";
  if (field.parent.kind !== "object") return "is on an interface, which resolves nothing. Use it on an object's field.";
  const face = field.parent.interfaces.find((name) => source.types.get(name)?.fields.has(field.name));
  if (face) return `is on a field that ${face} has too, where it could not be given. Take the field off the interface.`;
  return node.defaultValue && "is on an argument with a default, which would never be used. Remove the default.";
}
