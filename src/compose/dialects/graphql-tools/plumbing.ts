/** By graphql-tools' convention, a root field whose name starts with an underscore is there for the gateway alone. */
import { type AnyElement, directiveOf, elementsOf, type SourceSchema } from "../../source/source-schema.ts";
import { namedType } from "../../source/type-nodes.ts";

export function omitPlumbing(source: SourceSchema): void {
  const plumbing = [...(source.types.get(source.roots.query)?.fields.values() ?? [])].filter(
    (field) =>
      field.name === "_sdl" || field.name === "_service" || (field.name.startsWith("_") && directiveOf(field, "merge")),
  );
  for (const field of plumbing) field.omitted = true;

  // With them go their keys' types and the like, unless something else leads there.
  const theirs = typesBelow(plumbing);
  const needed = typesBelow([...elementsOf(source)].filter((element) => isShown(element, theirs)));
  for (const type of theirs) if (!needed.has(type)) type.omitted = true;
}

function isShown(element: AnyElement, plumbing: ReadonlySet<AnyElement>): boolean {
  return !element.omitted && !plumbing.has(element) && (!("parent" in element) || isShown(element.parent, plumbing));
}

/** The types that these elements name, and so on. Objects and interfaces are the graph itself, so it stops at them. */
function typesBelow(start: readonly AnyElement[]): Set<AnyElement> {
  const types = new Set<AnyElement>();
  const elements = [...start];
  // The loop also meets the elements that it adds.
  for (const element of elements) {
    if (element.is === "field") elements.push(...element.arguments.values());
    const type = "type" in element.node ? element.source.types.get(namedType(element.node.type)) : undefined;
    if (!type || types.has(type) || (type.fields.size > 0 && type.name !== "_Service")) continue;
    types.add(type);
    elements.push(...type.inputFields.values());
  }
  return types;
}
