/** What a type gains from its interfaces once all locations are merged. */
import type { MergedField, MergedType } from "./merged.ts";

/** A type implements its interfaces' interfaces too, and gets the fields that interface objects add to any of them. */
export function inheritInterfaces(types: ReadonlyMap<string, MergedType>): ReadonlyMap<string, MergedType> {
  const complete = new Map(types);
  for (const type of types.values()) {
    if (type.interfaces.length === 0) continue;
    const interfaces = new Set(type.interfaces);
    const fields = new Map(type.fields);
    for (const name of interfaces) {
      const parent = types.get(name);
      if (!parent) continue;
      for (const above of parent.interfaces) interfaces.add(above);
      for (const field of parent.fields.values()) {
        const contributed = field.parts.some((part) => part.parent.role === "interfaceObject");
        if (contributed && !fields.has(field.name)) fields.set(field.name, movedTo(type.name, field));
      }
    }
    complete.set(type.name, { ...type, interfaces: [...interfaces], fields });
  }
  return complete;
}

function movedTo(type: string, field: MergedField): MergedField {
  const coordinate = `${type}.${field.name}`;
  const inputs = [...field.arguments].map(
    ([name, input]) => [name, { ...input, coordinate: `${coordinate}(${name}:)` }] as const,
  );
  return { ...field, coordinate, arguments: new Map(inputs) };
}
