/** Tells which dialect each location speaks. */
import { type DocumentNode, type FieldDefinitionNode, Kind } from "graphql";
import type { DiagnosticInit } from "../diagnostic.ts";
import { grafbaseLinkOf } from "../dialects/composite/grafbase/link.ts";
import { VOCABULARY as COMPOSITE_VOCABULARY } from "../dialects/composite/vocabulary.ts";
import { VOCABULARY as FEDERATION_VOCABULARY } from "../dialects/federation/vocabulary.ts";
import { commonVocabulary, stitchName } from "../directives/vocabulary.ts";
import type { DialectName, LocationInput } from "../input.ts";
import { stringArgument } from "../source/source-schema.ts";
import { namedType } from "../source/type-nodes.ts";
import { declarationsIn, hidesNothing, usesIn, withoutOwnDirectives } from "./own-directives.ts";
import { rootsOf, schemaNodesOf, typeNodesOf } from "./roots.ts";
import { declaresStitchingDirectives, stitchingDirectivesUsedIn } from "./stitching-directives.ts";

export interface Written {
  readonly input: LocationInput;
  readonly document: DocumentNode;
}

const DIALECT_DIRECTIVES = [...COMPOSITE_VOCABULARY.definitions, ...FEDERATION_VOCABULARY.definitions];
/** Connectors are a part of Federation. */
const FEDERATION_LINK = /^https?:\/\/specs\.apollo\.dev\/(federation|connect)(\/|$)/;
/** Composite Schemas took most of these from Federation, so alone they do not tell the two apart. */
const FEDERATION_DIRECTIVES = [
  "key",
  "external",
  "requires",
  "provides",
  "extends",
  "shareable",
  "override",
  "inaccessible",
  "tag",
  "interfaceObject",
];

/** Services have directives of these names for their own ends, so one that is declared is no sure sign of a dialect. */
const COMMON_NAMES = ["namespace", "internal", "is", "require"];

export interface Detected extends Written {
  readonly dialect: DialectName;
  /** Whether neither its schema nor its settings say anything of a dialect. */
  readonly plain: boolean;
}

/** What one location shows: its dialect, or that it depends on the others. */
type Finding = DialectName | "federation or composite" | "plain or composite" | "plain";

/** The documents that it gives lack the locations' own directives that are named like those of every dialect. */
export function detectDialects(locations: readonly Written[], diagnostics: DiagnosticInit[]): Detected[] {
  const found = locations.map(({ input, document: written }) => {
    const document = withoutOwnDirectives(input.name, written, commonVocabulary(input), diagnostics);
    return { input, document, finding: input.dialect ?? detect({ input, document }) };
  });
  const composite = found.find(({ finding }) => finding === "composite")?.input.name;
  const settled = found.map(({ finding, ...location }) => ({
    ...location,
    dialect: settle(location, finding, composite, diagnostics),
  }));
  const spoken = new Set(settled.flatMap(({ dialect }) => dialect ?? []));
  const isFederated = spoken.size === 1 && spoken.has("federation");
  return settled.map(({ input, document, dialect }) => {
    const detected = dialect
      ? { input, document, dialect, plain: false }
      : asPlain({ input, document }, isFederated, diagnostics);
    if (!input.dialect && detected.dialect !== "composite") diagnostics.push(...ownInternal(detected));
    return detected;
  });
}

function detect({ input, document }: Written): Finding {
  const links = schemaNodesOf(document).flatMap(({ directives = [] }) =>
    directives.map((use) => stringArgument(use, "url") ?? ""),
  );
  const used = directivesUsedIn(withoutOwnDirectives(input.name, document, DIALECT_DIRECTIVES, []));
  const uses = (...names: string[]): boolean => names.some((name) => used.has(name));
  const grafbase = grafbaseLinkOf(document);
  // Grafbase lets a schema link both, and a lookup then says how it is joined.
  if (links.some((url) => FEDERATION_LINK.test(url)) && !grafbase?.imports.has("@lookup")) return "federation";
  if (grafbase) return "composite";
  const stitching = stitchingDirectivesUsedIn(document);
  // A service may serve two gateways, and graphql-tools' dialect could not read the other's directives.
  const servesTwo = (uses("key") && !stitching.has("key")) || uses("boundary", "lookup");
  // Any other dialect would ask for a computed field without what it needs.
  if (stitching.has("computed") && stitching.has("merge") && !servesTwo) return "graphql-tools";
  if (uses(stitchName(input)) || input.stitch?.length) return "stitch";
  if (stitching.size > 0 && !servesTwo) return "graphql-tools";

  const declared = declarationsIn(document.definitions);
  const rootFields = queryFieldsOf(document).map((field) => field.name.value);
  const isServed = input.askedBy === "_service" || rootFields.includes("_entities") || rootFields.includes("_service");
  if (isServed || uses("requires", "extends"))
    for (const name of COMMON_NAMES) if (declared.has(name)) used.delete(name);
  if (uses("boundary", "namespace") || input.askedBy === "service" || hasBrambleService(document)) return "bramble";
  if (uses("lookup", "is", "require") || (uses("internal") && (!declared.has("internal") || declared.has("lookup"))))
    return "composite";
  if (isServed) return "federation";
  if (input.defaultDialect) return input.defaultDialect;
  if (uses(...FEDERATION_DIRECTIVES)) return "federation or composite";
  if (declaresStitchingDirectives(document)) return "graphql-tools";
  return uses("internal") ? "plain or composite" : "plain";
}

/** `composite` is a location that surely speaks that dialect. Gives nothing for a plain location. */
function settle(
  { input }: Written,
  finding: Finding,
  composite: string | undefined,
  diagnostics: DiagnosticInit[],
): DialectName | undefined {
  if (finding === "plain") return undefined;
  if (finding !== "federation or composite" && finding !== "plain or composite") return finding;
  const other = finding === "federation or composite" ? "federation" : undefined;
  if (!composite) return other;
  diagnostics.push({
    code: "DIALECT_ASSUMED",
    severity: "warning",
    message: `${input.name} could speak ${other ?? "stitch"} or composite, and is read as composite because ${composite} is. Set its dialect, or defaults.dialect, to say which.`,
    sites: [{ location: input.name }],
  });
  return "composite";
}

/** Federation 1 needs no directive in a schema with no entity. But a service that was introspected has no `_service`. */
function asPlain({ input, document }: Written, isFederated: boolean, diagnostics: DiagnosticInit[]): Detected {
  if (!isFederated || input.askedBy === "introspection") return { input, document, dialect: "stitch", plain: true };
  const rest = withoutOwnDirectives(input.name, document, FEDERATION_VOCABULARY.definitions, diagnostics);
  return { input, document: rest, dialect: "federation", plain: true };
}

/** Its writer may have meant the `@internal` of Composite Schemas, unless it links another specification. */
function ownInternal({ input, document, dialect }: Detected): DiagnosticInit[] {
  const declared = declarationsIn(document.definitions).get("internal");
  const isLinked = schemaNodesOf(document).some(({ directives }) => directives?.length);
  if (!declared || isLinked || !directivesUsedIn(document).has("internal")) return [];
  return [hidesNothing(input.name, declared, `the location is read as ${dialect}, and not as composite`)];
}

function fieldsOf(document: DocumentNode, type: string | undefined): readonly FieldDefinitionNode[] {
  const node = typeNodesOf(document).find(({ name }) => name.value === type);
  return (
    ((node?.kind === Kind.OBJECT_TYPE_DEFINITION || node?.kind === Kind.OBJECT_TYPE_EXTENSION) && node.fields) || []
  );
}

export function queryFieldsOf(document: DocumentNode): readonly FieldDefinitionNode[] {
  return fieldsOf(document, rootsOf(document).query);
}

/** A field that is merely called `service` is not enough: many domains have one. */
export function hasBrambleService(document: DocumentNode): boolean {
  const service = queryFieldsOf(document).find(({ name }) => name.value === "service");
  return service !== undefined && !service.arguments?.length && isBrambleService(document, namedType(service.type));
}

export function isBrambleService(document: DocumentNode, type: string): boolean {
  const fields = fieldsOf(document, type).map(({ name }) => name.value);
  return ["name", "version", "schema"].every((name) => fields.includes(name));
}

function directivesUsedIn(document: DocumentNode): Set<string> {
  return new Set(usesIn(document).map(({ name }) => name.value));
}
