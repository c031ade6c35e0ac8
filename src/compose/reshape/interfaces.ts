/** An interface and its implementations share their fields and arguments, so those are renamed or omitted together. */
import { isInterfaceType } from "graphql";
import { type AnyElement, elementsOf, type SourceSchema, type TypeElement } from "../source/source-schema.ts";
import { isRoot } from "./coordinates.ts";

/** The same field or argument on the types that implement its interface. */
export function onImplementations(element: AnyElement): AnyElement[] {
  return onTypes(element, implementationsOf);
}

/** The same field or argument on the interfaces that its type implements. */
export function onInterfaces(element: AnyElement): AnyElement[] {
  return onTypes(element, ({ interfaces }) => interfaces);
}

/** Omitting an interface or its field parts it from all of its types, and renaming may part a root from it. */
export function noteFormerImplementations(source: SourceSchema): void {
  for (const element of elementsOf(source)) {
    if (element.is === "type") {
      const types = implementationsOf(element).flatMap((name) => source.types.get(name) ?? []);
      element.formerImplementations = element.omitted ? types : types.filter(isRoot);
    } else if (element.is === "field") {
      const isGone = element.omitted || element.parent.omitted;
      element.formerImplementations = onImplementations(element).filter(
        (same) => isGone || (same.is === "field" && isRoot(same.parent)),
      );
    }
  }
}

function implementationsOf({ type, source }: TypeElement): string[] {
  if (!isInterfaceType(type)) return [];
  const { objects, interfaces } = source.schema.getImplementations(type);
  return [...objects, ...interfaces].map(({ name }) => name);
}

function onTypes(element: AnyElement, related: (type: TypeElement) => readonly string[]): AnyElement[] {
  const field = element.is === "argument" ? element.parent : element;
  if (field.is !== "field") return [];
  return related(field.parent).flatMap((type) => {
    const same = field.source.types.get(type)?.fields.get(field.name);
    return (element === field ? same : same?.arguments.get(element.name)) ?? [];
  });
}
