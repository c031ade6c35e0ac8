/** Tells which dialect each location speaks. */
import { type ConstDirectiveNode, type DocumentNode, type FieldDefinitionNode, Kind } from "graphql";
import type { DiagnosticInit } from "../diagnostic.ts";
import { stitchName } from "../directives/vocabulary.ts";
import type { DialectName, LocationInput } from "../input.ts";
import { stringArgument } from "../source/source-schema.ts";
import { namedType } from "../source/type-nodes.ts";
import { rootsOf, schemaNodesOf, typeNodesOf } from "./roots.ts";

export interface Written {
  readonly input: LocationInput;
  readonly document: DocumentNode;
}

const FEDERATION_LINK = /^https?:\/\/specs\.apollo\.dev\/federation(\/|$)/;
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

export function detectDialects(
  locations: readonly Written[],
  diagnostics: DiagnosticInit[],
): (Written & { readonly dialect: DialectName })[] {
  const found = locations.map((location) => ({ ...location, dialect: location.input.dialect ?? detect(location) }));
  const composite = found.find(({ dialect }) => dialect === "composite");
  return found.map(({ input, document, dialect }) => {
    if (!dialect && composite) {
      diagnostics.push({
        code: "DIALECT_ASSUMED",
        severity: "warning",
        message: `${input.name} could speak federation or composite, and is read as composite because ${composite.input.name} is. Set its dialect, or defaults.dialect, to say which.`,
        sites: [{ location: input.name }],
      });
    }
    return { input, document, dialect: dialect ?? (composite ? "composite" : "federation") };
  });
}

function detect({ input, document }: Written): DialectName | undefined {
  const onSchema = schemaNodesOf(document).flatMap((node) => node.directives ?? []);
  if (onSchema.some((directive) => FEDERATION_LINK.test(stringArgument(directive, "url") ?? ""))) return "federation";
  const used = directivesUsedIn(document);
  const uses = (...names: string[]): boolean => names.some((name) => used.has(name));
  if (uses(stitchName(input)) || input.stitch?.length) return "stitch";
  if (uses("boundary", "namespace") || input.askedBy === "service" || hasBrambleService(document)) return "bramble";
  if (uses("lookup", "is", "require", "internal")) return "composite";
  const rootFields = queryFieldsOf(document).map((field) => field.name.value);
  if (input.askedBy === "_service" || rootFields.includes("_entities") || rootFields.includes("_service"))
    return "federation";
  return input.defaultDialect ?? (uses(...FEDERATION_DIRECTIVES) ? undefined : "stitch");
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

interface Annotated {
  readonly directives?: readonly ConstDirectiveNode[];
  readonly fields?: readonly Annotated[];
  readonly values?: readonly Annotated[];
  readonly arguments?: readonly Annotated[];
}

function directivesUsedIn(document: DocumentNode): Set<string> {
  const used = new Set<string>();
  const collect = (node: Annotated): void => {
    for (const directive of node.directives ?? []) used.add(directive.name.value);
    (node.fields ?? node.values ?? node.arguments)?.forEach(collect);
  };
  typeNodesOf(document).forEach(collect);
  return used;
}
