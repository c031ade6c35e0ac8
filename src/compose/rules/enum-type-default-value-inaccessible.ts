import { type ConstValueNode, Kind } from "graphql";
import { type DiagnosticInit, listed } from "../diagnostic.ts";
import { accessible, type Merged, type MergedElement, type MergedInput } from "../merge/merged.ts";
import { siteOf, sitesOf } from "../source/source-schema.ts";
import { namedType } from "../source/type-nodes.ts";

/**
 * A default that clients can see names no hidden enum value. Composite Schemas, "Enum Type Default Value Inaccessible".
 * What that text leaves out, a directive's argument and a hidden input field, is a warning.
 */
export function* enumTypeDefaultValueInaccessible(merged: Merged): Iterable<DiagnosticInit> {
  for (const type of accessible(merged.types)) {
    yield* diagnostics(type.inputFields, merged, true);
    for (const field of type.fields.values())
      if (field.arguments.size > 0 && !field.inaccessible) yield* diagnostics(field.arguments, merged, true);
  }
  for (const directive of accessible(merged.directives)) yield* diagnostics(directive.arguments, merged, false);
}

function* diagnostics(
  inputs: ReadonlyMap<string, MergedInput>,
  merged: Merged,
  isSpecified: boolean,
): Iterable<DiagnosticInit> {
  for (const { coordinate, parts, type, defaultValue, inaccessible } of inputs.values()) {
    if (!defaultValue || inaccessible) continue;
    const hidden = [...new Set(hiddenIn(defaultValue, namedType(type), merged))];
    if (hidden.length === 0) continue;
    const isError = isSpecified && hidden.some(({ parts }) => parts[0].node.kind === Kind.ENUM_VALUE_DEFINITION);
    const names = listed(hidden.map((element) => element.coordinate));
    yield {
      code: "ENUM_TYPE_DEFAULT_VALUE_INACCESSIBLE",
      severity: isError ? "error" : "warning",
      message: `The default of ${coordinate} names ${names}, which clients cannot see${isError ? "" : ", so the API schema has no default there"}. Change the default, or mark ${coordinate} @inaccessible too.`,
      coordinate,
      sites: [
        ...parts.filter((part) => part.defaultValue).map((part) => siteOf(part, part.defaultValue)),
        ...sitesOf(hidden.flatMap((element) => element.parts.filter((part) => part.inaccessible))),
      ],
    };
  }
}

/** The hidden enum values and input fields that a value names. */
function* hiddenIn(value: ConstValueNode, typeName: string, merged: Merged): Iterable<MergedElement> {
  const type = merged.types.get(typeName);
  if (value.kind === Kind.LIST) {
    for (const item of value.values) yield* hiddenIn(item, typeName, merged);
  } else if (value.kind === Kind.ENUM) {
    const member = type?.values.get(value.value);
    if (member?.inaccessible) yield member;
  } else if (value.kind === Kind.OBJECT) {
    for (const given of value.fields) {
      const field = type?.inputFields.get(given.name.value);
      if (field?.inaccessible) yield field;
      if (field) yield* hiddenIn(given.value, namedType(field.type), merged);
    }
  }
}
