/** An input type that only `@require` arguments use is left out. Composite Schemas, "@require" in section 2. */
import type { Scope } from "../../dialect.ts";
import type { Groups } from "../../groups.ts";
import { mapUses } from "../../selection-map/uses.ts";
import { elementsOf, type InputElement } from "../../source.ts";
import { namedType } from "../../type-nodes.ts";

export function omitRequiredInputs({ own, all }: Scope): void {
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
  const note = ({ node }: InputElement): void => {
    const name = namedType(node.type);
    if (types.get(name)?.parts.every(({ kind }) => kind === "input")) found.add(name);
  };
  for (const input of inputs) note(input);
  for (const name of found) for (const { parts } of types.get(name)?.inputFields.values() ?? []) parts.forEach(note);
  return found;
}
