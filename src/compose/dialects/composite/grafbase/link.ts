/** Grafbase's schemas import the directives of Composite Schemas with `@link`, as Federation's do. */
import { type ConstDirectiveNode, type DocumentNode, Kind } from "graphql";
import { memoized } from "../../../../base/memoized.ts";
import { linksOf, localName, type SchemaLink, schemaDirectivesOf } from "../../../../supergraph/apollo/links.ts";
import { whyLinkUnsupported } from "../../../../supergraph/apollo/unsupported.ts";
import { mapElements } from "../../../../supergraph/elements.ts";
import { type DiagnosticInit, siteAt } from "../../../diagnostic.ts";
import { declarationsIn } from "../../../read/own-directives.ts";
import { VOCABULARY } from "../vocabulary.ts";

const SPECIFICATION = /^https:\/\/specs\.grafbase\.com\/composite-schemas\/v1(\.\d+)?\/?$/;
const LINKING = new Set(["@link", "link__Import", "link__Purpose"]);

export const grafbaseLinkOf = memoized((written: DocumentNode): SchemaLink | undefined =>
  linksOf(written).find(({ url }) => SPECIFICATION.test(url)),
);

/** The schema without its links, and with the directives that they import under the specification's names. */
export function withoutLinks(location: string, written: DocumentNode, diagnostics: DiagnosticInit[]): DocumentNode {
  const links = linksOf(written);
  const report = (message: string, use: ConstDirectiveNode): void => {
    diagnostics.push({ code: "UNSUPPORTED_FEATURE", message, sites: [siteAt(location, use)] });
  };
  const names = new Map<string, string>();
  for (const link of links) {
    const unsupported = whyLinkUnsupported(link);
    if (unsupported) report(unsupported, link.node);
    // Grafbase lets a schema take `@key` and its like from Federation's specification too.
    if (!SPECIFICATION.test(link.url) && link.name !== "federation") continue;
    const known = [...declarationsIn(VOCABULARY.definitions).keys()].map((name) => `@${name}`);
    for (const part of [...known, ...link.imports.keys()]) names.set(localName(link, part), part);
  }
  const linking = new Set(schemaDirectivesOf(written).filter(({ name }) => name.value === "link"));
  return mapElements(written, (node, coordinate) => {
    if (LINKING.has(coordinate)) return undefined;
    if (node.kind === Kind.DIRECTIVE_DEFINITION || !node.directives?.length) return node;
    const directives = node.directives
      .filter((use) => !linking.has(use))
      .map((use) => {
        const part = names.get(`@${use.name.value}`);
        if (part === "@derive") report("serger does not implement Grafbase's @derive. Use @relation.", use);
        return part ? { ...use, name: { ...use.name, value: part.slice(1) } } : use;
      });
    return { ...node, directives };
  });
}
