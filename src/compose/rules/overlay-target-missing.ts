import { type ConstDirectiveNode, type DocumentNode, isTypeDefinitionNode, isTypeExtensionNode, Kind } from "graphql";
import { suggest } from "../../base/suggest.ts";
import { type ElementNode, mapElements } from "../../supergraph/elements.ts";
import { type DiagnosticInit, siteAt } from "../diagnostic.ts";
import { stitchName } from "../directives/vocabulary.ts";
import { parseFile } from "../read/join-files.ts";
import type { SourceSchema } from "../source/source-schema.ts";

/** The router serves a field that has one of these, so the service need not have it. */
const SERVED_BY_ROUTER = ["relation", "connect"];

/**
 * What an overlay marks must be in the service's schema. Otherwise the mark would create its element, and after a typo or
 * a rename the real one would be left unmarked. An overlay may still add an element, by giving it without a mark.
 */
export function* overlayTargetMissing({ name, input }: SourceSchema): Iterable<DiagnosticInit> {
  const read = (overlays: boolean): DocumentNode => ({
    kind: Kind.DOCUMENT,
    definitions: input.files.flatMap((file) => (Boolean(file.isOverlay) === overlays ? parseFile(name, file, []) : [])),
  });
  const overlays = read(true);
  const given = elementsIn(overlays);
  const marked = given.filter(({ marks }) => marks.length > 0);
  if (marked.length === 0) return;
  const inService = new Set(elementsIn(read(false)).map(({ coordinate }) => coordinate));
  const added = given.filter(({ node, marks }) => marks.length === 0 && !isTypeExtensionNode(node));
  const known = new Set([...inService, ...added.map(({ coordinate }) => coordinate)]);
  const addedTypes = overlays.definitions
    .filter(isTypeDefinitionNode)
    .map((type) => type.name.value)
    .filter((type) => !inService.has(type));
  const resolverMarks = [stitchName(input), "lookup", "boundary"];

  for (const { node, coordinate, marks } of marked) {
    if (known.has(coordinate)) continue;
    // A whole new type, or a resolver that introspection does not show, may well be meant, and hides nothing of the service's.
    const mayBeMeant =
      addedTypes.includes(coordinate.replace(/\..*/, "")) || marks.every((mark) => resolverMarks.includes(mark));
    const nearest = inService.size > 0 ? suggest(coordinate, [...inService]) : "";
    yield {
      code: "OVERLAY_TARGET_MISSING",
      severity: mayBeMeant ? "warning" : "error",
      message: `An overlay marks ${coordinate} with @${marks[0]}, but the schema of ${name} lacks it. ${nearest} Mend the name, or remove the mark. If the service has it all the same, add it unmarked in another overlay file.`,
      coordinate,
      sites: [siteAt(name, node)],
    };
  }
}

interface Written {
  readonly node: ElementNode;
  readonly coordinate: string;
  /** The names of its directives. */
  readonly marks: readonly string[];
}

/** Types, their members and their arguments, but for the fields that the router serves. */
function elementsIn(document: DocumentNode): Written[] {
  const elements: Written[] = [];
  mapElements(document, (node, coordinate) => {
    const directives: readonly ConstDirectiveNode[] = ("directives" in node && node.directives) || [];
    const marks = directives.map(({ name }) => name.value);
    const isRouters = node.kind === Kind.FIELD_DEFINITION && marks.some((mark) => SERVED_BY_ROUTER.includes(mark));
    if (coordinate === "" || coordinate.startsWith("@") || isRouters) return undefined;
    elements.push({ node, coordinate, marks });
    return node;
  });
  return elements;
}
