import { unjoinableWarning } from "../../supergraph/unjoinable.ts";
import type { Fault } from "../diagnostic.ts";
import type { Scope } from "../dialect.ts";
import { isVersion1 } from "../dialects/federation/links.ts";
import { typeNodesOf } from "../read/roots.ts";
import { directiveOf, elementsOf, siteOf, type TypeElement } from "../source.ts";
import { namedType } from "../type-nodes.ts";

/** An interface object has a key, stands for an interface that another location defines, and stands alone for it. */
export function* interfaceObjectUsage({ own, all }: Scope): Iterable<Fault> {
  for (const type of own.sources.flatMap((source) => source.typesWith("interfaceObject"))) {
    const fault = (problem: string, ...others: TypeElement[]): Fault => ({
      code: "INTERFACE_OBJECT_USAGE_ERROR",
      message: `${type.name} is an @interfaceObject in ${type.source.name}, ${problem}`,
      coordinate: type.coordinate,
      sites: [siteOf(type, directiveOf(type, "interfaceObject")), ...others.map((other) => siteOf(other))],
    });
    if (!directiveOf(type, "key")) yield fault("so it must be an entity. Give it a @key.");
    const parts = all.types.get(type.name)?.parts ?? [];
    if (parts.every((part) => part.role === "interfaceObject")) {
      yield fault("but no location defines that interface. Define it in one, or remove @interfaceObject.");
    }
    for (const part of parts.filter(hasIdleKey)) {
      yield fault(
        `but the interface's @key in ${part.source.name} means nothing in Federation 1. Link Federation 2.3 or later there.`,
        part,
      );
    }
    yield* returnedAsInterface(type);
    for (const union of type.source.types.values()) {
      if (!union.members.includes(type.name)) continue;
      yield fault(
        `so it merges as an interface, which the union ${union.name} cannot hold. Take it out of the union.`,
        union,
      );
    }
    for (const object of type.source.types.values()) {
      if (
        object.kind !== "object" ||
        !all.types.get(object.name)?.parts.some(({ interfaces }) => interfaces.includes(type.name))
      )
        continue;
      yield fault(
        `so that location cannot also define ${object.name}, which implements it. Remove one of the two.`,
        object,
      );
    }
  }
}

function* returnedAsInterface({ name, interfaces, source }: TypeElement): Iterable<Fault> {
  for (const field of interfaces.length > 0 ? elementsOf(source) : []) {
    if (field.is !== "field" || field.external || !interfaces.includes(namedType(field.node.type))) continue;
    const found = { coordinate: field.coordinate, object: name, returned: namedType(field.node.type) };
    yield { ...unjoinableWarning(found), sites: [siteOf(field)] };
  }
}

function hasIdleKey({ name, kind, source }: TypeElement): boolean {
  if (kind !== "interface" || source.dialect.name !== "federation" || !isVersion1(source)) return false;
  const written = typeNodesOf(source.written).find((node) => node.name.value === name);
  return directiveOf({ directives: written?.directives ?? [] }, "key") !== undefined;
}
