import { unjoinableWarning } from "../../../../supergraph/unjoinable.ts";
import type { DiagnosticInit } from "../../../diagnostic.ts";
import type { DialectScope } from "../../../dialect.ts";
import { typeNodesOf } from "../../../read/roots.ts";
import { directiveOf, elementsOf, siteOf, type TypeElement } from "../../../source/source-schema.ts";
import { namedType } from "../../../source/type-nodes.ts";
import { isVersion1 } from "../links.ts";

/** An interface object has a key, stands for an interface that another location defines, and stands alone for it. */
export function* interfaceObjectUsage({ own, all }: DialectScope): Iterable<DiagnosticInit> {
  for (const type of own.sources.flatMap((source) => source.typesWith("interfaceObject"))) {
    const diagnostic = (reason: string, ...others: TypeElement[]): DiagnosticInit => ({
      code: "INTERFACE_OBJECT_USAGE_ERROR",
      message: `${type.name} is an @interfaceObject in ${type.source.name}, ${reason}`,
      coordinate: type.coordinate,
      sites: [siteOf(type, directiveOf(type, "interfaceObject")), ...others.map((other) => siteOf(other))],
    });
    if (!directiveOf(type, "key")) yield diagnostic("so it must be an entity. Give it a @key.");
    const parts = all.types.get(type.name)?.parts ?? [];
    if (parts.every((part) => part.role === "interfaceObject")) {
      yield diagnostic("but no location defines that interface. Define it in one, or remove @interfaceObject.");
    }
    for (const part of parts.filter(hasIdleKey)) {
      yield diagnostic(
        `but the interface's @key in ${part.source.name} means nothing in Federation 1. Link Federation 2.3 or later there.`,
        part,
      );
    }
    yield* returnedAsInterface(type);
    for (const union of type.source.types.values()) {
      if (!union.members.includes(type.name)) continue;
      yield diagnostic(
        `so it merges as an interface, which the union ${union.name} cannot hold. Take it out of the union.`,
        union,
      );
    }
    for (const object of type.source.types.values()) {
      if (
        object.kind !== "object" ||
        object.role === "interfaceObject" ||
        !all.types.get(object.name)?.parts.some(({ interfaces }) => interfaces.includes(type.name))
      )
        continue;
      yield diagnostic(
        `so that location cannot also define ${object.name}, which implements it. Remove one of the two.`,
        object,
      );
    }
  }
}

function* returnedAsInterface({ name, interfaces, source }: TypeElement): Iterable<DiagnosticInit> {
  for (const field of interfaces.length > 0 ? elementsOf(source) : []) {
    if (field.is !== "field" || field.external || !interfaces.includes(namedType(field.node.type))) continue;
    const found = { coordinate: field.coordinate, object: name, returned: namedType(field.node.type) };
    yield { ...unjoinableWarning(found), sites: [siteOf(field)] };
  }
}

function hasIdleKey({ name, ownName = name, kind, source }: TypeElement): boolean {
  if (kind !== "interface" || source.dialect.name !== "federation" || !isVersion1(source)) return false;
  const written = typeNodesOf(source.written).find((node) => node.name.value === ownName);
  return directiveOf({ directives: written?.directives ?? [] }, "key") !== undefined;
}
