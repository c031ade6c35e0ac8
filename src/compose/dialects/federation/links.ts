/** Which version of Federation a location speaks, and what it calls the specification's parts. */
import type { DocumentNode } from "graphql";
import { memoized } from "../../../base/memoized.ts";
import { isAccessOrCostDirective } from "../../../supergraph/access-and-cost.ts";
import {
  APOLLO,
  isLinking,
  linksOf,
  localName,
  type SchemaLink,
  schemaDirectivesOf,
} from "../../../supergraph/apollo/links.ts";
import { whyLinkUnsupported } from "../../../supergraph/apollo/unsupported.ts";
import { type DiagnosticInit, siteAt } from "../../diagnostic.ts";
import type { SourceSchema } from "../../source/source-schema.ts";
import { PARTS } from "./vocabulary.ts";

export interface Linking {
  /** Missing in Federation 1. */
  readonly federation: SchemaLink | undefined;
  readonly links: readonly SchemaLink[];
  /** The specification's name for each part, by the location's name for it. */
  readonly parts: ReadonlyMap<string, string>;
}

export const linkingOf = memoized(readLinking);

export function isVersion1({ written }: SourceSchema): boolean {
  return !linkingOf(written).federation;
}

/** Whether the location links Federation 2 in a version before this minor one. */
export function linksBefore({ written }: SourceSchema, minor: number): boolean {
  return (linkingOf(written).federation?.version?.minor ?? minor) < minor;
}

function isFederation({ identity }: SchemaLink): boolean {
  return identity.replace(/^http:/, "https:") === `${APOLLO}federation`;
}

/** `@inaccessible` and `@tag` have specifications of their own, which a location may link directly. */
function isBorrowed({ identity }: SchemaLink): boolean {
  return identity === `${APOLLO}inaccessible` || identity === `${APOLLO}tag`;
}

export function isPlumbing(link: SchemaLink): boolean {
  return isFederation(link) || isLinking(link) || isBorrowed(link);
}

function readLinking(written: DocumentNode): Linking {
  const links = linksOf(written);
  const federation = links.find(isFederation);
  const parts = new Map<string, string>();
  for (const [part, since] of PARTS) {
    if (!federation) {
      // Version 1 has the directives of access and cost as every other dialect has them.
      if (part.startsWith("@") && !isAccessOrCostDirective(part.slice(1))) parts.set(part, part);
    } else if (since <= (federation.version?.minor ?? 0)) parts.set(localName(federation, part), part);
  }
  for (const link of links.filter(isBorrowed)) parts.set(localName(link, `@${link.name}`), `@${link.name}`);
  return { federation, links, parts };
}

export function* linkDiagnostics(location: string, written: DocumentNode): Iterable<DiagnosticInit> {
  const { federation, links } = linkingOf(written);
  for (const node of schemaDirectivesOf(written)) {
    if (node.name.value !== "link" || links.some((link) => link.node === node)) continue;
    const message = `A @link needs the URL of a specification, as in @link(url: "${APOLLO}federation/v2.9").`;
    yield { code: "INVALID_LINK_IDENTIFIER", message, sites: [siteAt(location, node)] };
  }
  for (const link of links) {
    const diagnostic = (code: string, message: string): DiagnosticInit => ({
      code,
      message,
      sites: [siteAt(location, link.node)],
    });
    const misuse = (message: string): DiagnosticInit => diagnostic("INVALID_LINK_DIRECTIVE_USAGE", message);
    const unsupported = isPlumbing(link) ? undefined : whyLinkUnsupported(link);
    if (unsupported) yield diagnostic("UNSUPPORTED_FEATURE", unsupported);
    if (links.find(({ identity }) => identity === link.identity) !== link) {
      yield misuse(`${link.identity} is linked twice. Make one @link with the imports of both.`);
    }
    for (const item of link.malformed) {
      yield misuse(`${JSON.stringify(item)} is no import. Write "@key", or { name: "@key", as: "@id" }.`);
    }
    if (link !== federation) continue;
    if (link.version?.major !== 2) {
      const wayOut = `Link a version 2, such as ${APOLLO}federation/v2.9, or remove the link for Federation 1.`;
      yield diagnostic("UNKNOWN_FEDERATION_LINK_VERSION", `${link.url} is no version that serger knows. ${wayOut}`);
      continue;
    }
    for (const part of link.imports.keys()) {
      const since = PARTS.get(part);
      if (since === undefined) {
        const wayOut = PARTS.has(`@${part}`) ? `Write "@${part}".` : "Correct the name, or remove the import.";
        yield misuse(`Federation has no ${part} to import. ${wayOut}`);
      } else if (since > link.version.minor) {
        yield misuse(`${part} came with Federation 2.${since}. Link that version or a later one.`);
      }
    }
  }
}
