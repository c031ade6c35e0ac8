/** What several Bramble locations may have in common. */
import { byLocation, type Fault, locationsOf } from "../../diagnostic.ts";
import type { Scope } from "../../dialect.ts";
import { lacking } from "../../groups.ts";
import { directiveOf, type FieldElement, sitesOf, type TypeElement } from "../../source.ts";
import { isBoundary, keyOf } from "./boundaries.ts";
import { isNamespace, isRoot, returnsNamespace } from "./namespaces.ts";

function isValueType(type: TypeElement): boolean {
  return type.kind === "object" && !isBoundary(type) && !isNamespace(type) && !isRoot(type);
}

/** An object is a boundary type, a namespace or a value type, and the same in every location. */
export function* roleMismatch({ own }: Scope): Iterable<Fault> {
  const roleOf = (type: TypeElement): string =>
    isBoundary(type) ? "a boundary type" : isNamespace(type) ? "a namespace" : "a value type";
  for (const { coordinate, parts } of own.types.values()) {
    const objects = parts.filter(({ kind }) => kind === "object");
    if (new Set(objects.map(roleOf)).size < 2) continue;
    yield {
      code: "TYPE_KIND_MISMATCH",
      message: `${coordinate} is ${byLocation(objects, roleOf)}. Give it the same directive everywhere, or rename one of them.`,
      coordinate,
      sites: sitesOf(objects),
    };
  }
}

/** A field of a root, namespace or boundary type has one owner, unless all that have it agree to share it. */
export function* fieldSharing({ own }: Scope): Iterable<Fault> {
  const isOwned = (field: FieldElement): boolean => {
    const { parent, name, source } = field;
    if (parent.kind !== "object" || isValueType(parent) || returnsNamespace(field)) return false;
    return !(isBoundary(parent) && name === keyOf(source));
  };
  for (const { coordinate, parts } of own.fields) {
    const owners = parts.length > 1 ? parts.filter(isOwned) : [];
    const unmarked = owners.filter(
      (field) => !directiveOf(field, "shareable") && !directiveOf(field.parent, "shareable"),
    );
    if (owners.length < 2 || unmarked.length === 0) continue;
    yield {
      code: "INVALID_FIELD_SHARING",
      message: `${coordinate} is in ${locationsOf(owners)}, but only one may own it. Remove it from the others, or mark it @shareable in ${locationsOf(unmarked)}.`,
      coordinate,
      sites: sitesOf(owners),
    };
  }
}

/** A value type is read where it was found, so clients get a new field only once every location has it. */
export function* omitPendingFields({ own }: Scope): Iterable<Fault> {
  for (const type of own.types.values()) {
    if (type.parts.length < 2 || !type.parts.every(isValueType)) continue;
    for (const field of type.fields.values()) {
      const without = lacking(type, field);
      if (without.length === 0) continue;
      // An interface cannot promise what one of its objects is still waiting for.
      const promises = type.parts
        .flatMap(({ interfaces }) => interfaces)
        .flatMap((name) => own.types.get(name)?.fields.get(field.name)?.parts ?? []);
      for (const part of [...field.parts, ...promises]) part.omitted = true;
      yield {
        code: "VALUE_TYPE_FIELD_PENDING",
        severity: "warning",
        message: `${field.coordinate} is in ${locationsOf(field.parts)} but not in ${locationsOf(without)}, so it is left out. Clients get it once every service with ${type.name} has it.`,
        coordinate: field.coordinate,
        sites: sitesOf([...field.parts, ...without]),
      };
    }
  }
}
