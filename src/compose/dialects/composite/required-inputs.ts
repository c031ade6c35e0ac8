/** An input type that only `@require` arguments use is left out. Composite Schemas, "@require" in section 2. */
import type { DialectScope } from "../../dialect.ts";
import type { Groups } from "../../source/groups.ts";
import { elementsOf, type InputElement } from "../../source/source-schema.ts";
import { namedType } from "../../source/type-nodes.ts";
import { mapUses } from "./selection-map/uses.ts";

export function omitRequiredInputs({ own, all }: DialectScope): void {
  const requiring = new Set(own.sources.flatMap((source) => mapUses(source, "require").map((use) => use.argument)));
  const required = inputTypesBelow(requiring, all);
  if (required.size === 0) return;

  const others: InputElement[] = [];
  for (const source of all.sources) {
    for (const element of elementsOf(source)) {
      if (element.is === "argument" && !requiring.has(element)) others.push(element);
      if (element.is === "inputField" && !required.has(element.parent.name)) others.push(element);
    }
  }
  const used = inputTypesBelow(others, all);
  for (const name of required) {
    if (!used.has(name)) for (const part of all.types.get(name)?.parts ?? []) part.omitted = true;
  }
}

/** The input objects that these inputs can hold, at any depth. */
function inputTypesBelow(inputs: Iterable<InputElement>, { types }: Groups): Set<string> {
  const found = new Set<string>();
  const collect = ({ node }: InputElement): void => {
    const name = namedType(node.type);
    if (types.get(name)?.parts.every(({ kind }) => kind === "input")) found.add(name);
  };
  for (const input of inputs) collect(input);
  for (const name of found) for (const { parts } of types.get(name)?.inputFields.values() ?? []) parts.forEach(collect);
  return found;
}
