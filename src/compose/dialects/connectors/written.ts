/** Finds a location's `@source` and `@connect`, under whichever names it links them, and takes them off its schema. */
import { type ConstDirectiveNode, type DocumentNode, Kind } from "graphql";
import { belongsTo, linksOf, localName, type SchemaLink } from "../../../supergraph/apollo/links.ts";
import { CONNECT_SPECIFICATION } from "../../../supergraph/connectors/connector.ts";
import { whyVersionUnsupported } from "../../../supergraph/connectors/directives.ts";
import { type ElementNode, mapElements } from "../../../supergraph/elements.ts";
import { type DiagnosticInit, siteAt } from "../../diagnostic.ts";

export interface TakenDirective {
  readonly node: ConstDirectiveNode;
  /** By the location's own names. The schema's is the empty string. */
  readonly coordinate: string;
}

export interface TakenConnectors {
  readonly link: SchemaLink;
  /** What is left, which is a schema of Federation. */
  readonly document: DocumentNode;
  readonly sources: readonly TakenDirective[];
  readonly connectors: readonly TakenDirective[];
  readonly diagnostics: readonly DiagnosticInit[];
}

/** Gives nothing for a location that does not link the specification. */
export function takeConnectors(location: string, written: DocumentNode): TakenConnectors | undefined {
  const link = linksOf(written).find(({ identity }) => identity === CONNECT_SPECIFICATION);
  if (!link) return undefined;
  const sources: TakenDirective[] = [];
  const connectors: TakenDirective[] = [];
  const diagnostics: DiagnosticInit[] = [];
  const report = (code: string, message: string, node: ConstDirectiveNode): void =>
    void diagnostics.push({ code, message, sites: [siteAt(location, node)] });
  const unsupported = whyVersionUnsupported(link);
  if (unsupported) report("UNSUPPORTED_FEATURE", unsupported, link.node);

  const objects = new Set(written.definitions.flatMap((node) => (isObject(node) ? node.name.value : [])));
  const stays = (node: ConstDirectiveNode, coordinate: string): boolean => {
    const name = `@${node.name.value}`;
    if (name === localName(link, "@source")) {
      if (coordinate === "") sources.push({ node, coordinate });
      else report("INVALID_GRAPHQL", `${name} cannot stand on ${coordinate}. Move it to "extend schema".`, node);
    } else if (name === localName(link, "@connect")) {
      if (objects.has(coordinate.replace(/\.\w+$/, ""))) connectors.push({ node, coordinate });
      else report("INVALID_GRAPHQL", `${name} can stand only on an object type or on a field of one. Move it.`, node);
    } else return node !== link.node;
    return false;
  };
  const document = mapElements(written, (node, coordinate): ElementNode | undefined => {
    if (/^@?\w+$/.test(coordinate) && belongsTo(link, coordinate)) return undefined;
    if (!("directives" in node) || !node.directives?.length) return node;
    return { ...node, directives: node.directives.filter((use) => stays(use, coordinate)) };
  });
  return { link, document, sources, connectors, diagnostics };
}

function isObject(node: DocumentNode["definitions"][number]) {
  return node.kind === Kind.OBJECT_TYPE_DEFINITION || node.kind === Kind.OBJECT_TYPE_EXTENSION;
}
