/** An interface and its implementations share their fields and arguments, so those are renamed or omitted together. */
import { isInterfaceType } from "graphql";
import type { AnyElement, TypeElement } from "../source/source-schema.ts";

/** The same field or argument on the types that implement its interface. */
export function onImplementations(element: AnyElement): AnyElement[] {
  return onTypes(element, ({ type, source }) => {
    if (!isInterfaceType(type)) return [];
    const { objects, interfaces } = source.schema.getImplementations(type);
    return [...objects, ...interfaces].map(({ name }) => name);
  });
}

/** The same field or argument on the interfaces that its type implements. */
export function onInterfaces(element: AnyElement): AnyElement[] {
  return onTypes(element, ({ interfaces }) => interfaces);
}

function onTypes(element: AnyElement, related: (type: TypeElement) => readonly string[]): AnyElement[] {
  const field = element.is === "argument" ? element.parent : element;
  if (field.is !== "field") return [];
  return related(field.parent).flatMap((type) => {
    const same = field.source.types.get(type)?.fields.get(field.name);
    return (element === field ? same : same?.arguments.get(element.name)) ?? [];
  });
}
