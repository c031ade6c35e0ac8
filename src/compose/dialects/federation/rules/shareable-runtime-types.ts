import { getNamedType, isAbstractType } from "graphql";
import { type DiagnosticInit, listed } from "../../../diagnostic.ts";
import type { DialectScope } from "../../../dialect.ts";
import { membersOf } from "../../../source/members.ts";
import { type FieldElement, sitesOf } from "../../../source/source-schema.ts";

/** Federation locations that could each serve a field of an abstract type have some member of that type in common. */
export function* shareableRuntimeTypes({ own }: DialectScope): Iterable<DiagnosticInit> {
  const roots = Object.values(own.roots);
  // A value type's field is read where its object was found, so its locations may never compete.
  const competes = ({ external, overridden, parent }: FieldElement): boolean =>
    !external &&
    !overridden &&
    (roots.includes(parent.name) || (parent.kind === "object" && parent.resolvers.length > 0));
  for (const { coordinate, parts } of own.fields) {
    if (parts.length < 2 || !parts.some(({ type }) => isAbstractType(getNamedType(type)))) continue;
    const rivals = parts.filter((part) => competes(part) && membersOf(part));
    // A look-up such as `node(id:)` has no such mark, since all of its locations are asked.
    if (!rivals.some(({ commonMembers }) => commonMembers)) continue;
    const members = rivals.map((part) => membersOf(part) ?? []);
    if (rivals.length < 2 || members.every((names) => names.length === 0)) continue;
    if (members[0]?.some((name) => members.every((names) => names.includes(name)))) continue;
    const found = rivals.map((part) => `${listed(membersOf(part) ?? [], "or") || "nothing"} in ${part.source.name}`);
    yield {
      code: "SHAREABLE_HAS_MISMATCHED_RUNTIME_TYPES",
      message: `${coordinate} must give the same value everywhere, but it can be ${found.join(", and ")}. Give these locations a type in common, or keep the field in one.`,
      coordinate,
      sites: sitesOf(rivals),
    };
  }
}
