/** What serger can serve and Apollo's composer refuses. It matters to whoever also runs that one, or may go back to it. */
import { getNullableType, isListType } from "graphql";
import type { DiagnosticInit } from "../../../diagnostic.ts";
import type { DialectScope } from "../../../dialect.ts";
import type { Merged } from "../../../merge/merged.ts";
import { isWrittenExternal } from "../../../source/field-set-uses.ts";
import type { Groups } from "../../../source/groups.ts";
import { type AnyElement, argumentOf, directiveOf, type SourceSchema, siteOf } from "../../../source/source-schema.ts";
import { isVersion1 } from "../links.ts";
import { isExtension } from "../ownership.ts";

/** An element, and the rest of a sentence about it. */
type Finding = readonly [AnyElement, string];

const OF_VERSION_2 = ["shareable", "inaccessible", "override", "interfaceObject"];

/** Only a graph of nothing but Federation locations could go to Apollo's composer at all. */
export function* apolloWouldRefuse(_: Merged, { own, all }: DialectScope): Iterable<DiagnosticInit> {
  if (own.sources.length < all.sources.length) return;
  const findings = [
    ...own.sources.flatMap((source) => [...unlinked(source), ...onInterfaces(source), ...idle(source)]),
    ...withoutOwner(own),
  ];
  for (const [element, reason] of findings) {
    yield {
      code: "APOLLO_WOULD_REFUSE",
      severity: "warning",
      message: `serger can serve this graph, but Apollo's composer would refuse it: in ${element.source.name}, ${element.coordinate} ${reason}`,
      coordinate: element.coordinate,
      sites: [siteOf(element)],
    };
  }
}

/** One is enough for a location, since one link mends all. */
function* unlinked(source: SourceSchema): Iterable<Finding> {
  const name = isVersion1(source) ? OF_VERSION_2.find((one) => source.elementsWith(one).length > 0) : undefined;
  const [element] = name ? source.elementsWith(name) : [];
  if (element) yield [element, `has @${name}, which is of Federation 2. Import it with @link.`];
}

function* onInterfaces(source: SourceSchema): Iterable<Finding> {
  for (const [directive, name] of source.accessAndCostNames) {
    for (const element of directive === "listSize" ? [] : source.elementsWith(name)) {
      const type = element.is === "field" ? element.parent : element;
      if (type.is !== "type") continue;
      if (type.kind === "interface" || (type.role === "interfaceObject" && directive !== "cost"))
        yield [element, `has @${directive}, which may not stand on an interface. Move it to the objects.`];
    }
  }
}

/** Directives that have no effect where they stand. */
function* idle(source: SourceSchema): Iterable<Finding> {
  for (const field of source.fieldsWith("requires"))
    if (field.external && !field.omitted) yield [field, "is @external, so its @requires has no effect. Remove that."];
  const listSize = source.accessAndCostNames.get("listSize") ?? "";
  for (const field of source.fieldsWith(listSize)) {
    if (!isListType(getNullableType(field.type)) && !argumentOf(directiveOf(field, listSize), "sizedFields"))
      yield [field, "has @listSize, but is no list. Name the lists below it in sizedFields."];
  }
}

function* withoutOwner({ types, fields, roots }: Groups): Iterable<Finding> {
  for (const { name, parts } of types.values()) {
    if (parts.every(({ extension }) => extension) && !Object.values(roots).includes(name))
      yield [parts[0], "is extended, and no location defines it. Make one extension the definition."];
  }
  for (const { parts } of fields) {
    if (parts.every((part) => isWrittenExternal(part) && !isExtension(part.parent)))
      yield [parts[0], "is @external wherever it is defined. Remove @external in the location that owns it."];
  }
}
