import { introspectionTypes, specifiedDirectives, specifiedScalarTypes } from "graphql";
import type { Fault } from "../diagnostic.ts";
import { type AnyElement, directiveOf, type Source, siteOf } from "../source.ts";

const BUILT_IN: ReadonlySet<string> = new Set(
  [...specifiedScalarTypes, ...introspectionTypes, ...specifiedDirectives].map(String),
);

/** Nothing that GraphQL itself defines is hidden. Composite Schemas, "Disallowed Inaccessible Elements". */
export function* disallowedInaccessible(source: Source): Iterable<Fault> {
  for (const element of source.elementsWith("inaccessible")) {
    if (!BUILT_IN.has(outermost(element).coordinate)) continue;
    yield {
      code: "DISALLOWED_INACCESSIBLE",
      message: `${element.coordinate} is part of GraphQL itself, and every client needs it. Remove @inaccessible.`,
      coordinate: element.coordinate,
      sites: [siteOf(element, directiveOf(element, "inaccessible"))],
    };
  }
}

function outermost(element: AnyElement): AnyElement {
  return "parent" in element ? outermost(element.parent) : element;
}
