/** A location's root types, and their renaming to the supergraph's names. */
import {
  type DocumentNode,
  isTypeDefinitionNode,
  isTypeExtensionNode,
  Kind,
  type NameNode,
  type SchemaDefinitionNode,
  type SchemaExtensionNode,
  specifiedScalarTypes,
  visit,
} from "graphql";
import { isSchemaName } from "../../base/schema-name.ts";
import { type DiagnosticInit, siteAt } from "../diagnostic.ts";
import type { CompositionOptions, LocationInput, RootOperation, RootTypeNames } from "../input.ts";

export const OPERATIONS: readonly RootOperation[] = ["query", "mutation", "subscription"];
export const USUAL_ROOTS: RootTypeNames = { query: "Query", mutation: "Mutation", subscription: "Subscription" };

/** The roots' names in the supergraph. */
export function rootNamesOf({ rootTypes }: CompositionOptions, diagnostics: DiagnosticInit[]): RootTypeNames {
  const roots = { ...USUAL_ROOTS };
  const taken = new Set(specifiedScalarTypes.map(({ name }) => name));
  for (const operation of OPERATIONS) {
    const name = rootTypes?.[operation] ?? USUAL_ROOTS[operation];
    if (taken.has(name) || !isSchemaName(name)) {
      const message = `The ${operation} root cannot be named "${name}". In compose.rootTypes, give each root a name of its own that GraphQL does not reserve.`;
      diagnostics.push({ code: `ROOT_${operation.toUpperCase()}_USED`, message, sites: [] });
    }
    taken.add(name);
    roots[operation] = name;
  }
  return roots;
}

export function schemaNodesOf(document: DocumentNode): (SchemaDefinitionNode | SchemaExtensionNode)[] {
  return document.definitions.filter(
    (node) => node.kind === Kind.SCHEMA_DEFINITION || node.kind === Kind.SCHEMA_EXTENSION,
  );
}

export function typeNodesOf(document: DocumentNode) {
  return document.definitions.filter((node) => isTypeDefinitionNode(node) || isTypeExtensionNode(node));
}

/** The usual names count unless a `schema` definition lists the roots. */
export function rootsOf(document: DocumentNode): Partial<RootTypeNames> {
  const roots: Partial<Record<RootOperation, string>> = {};
  const schemas = schemaNodesOf(document);
  if (!schemas.some((node) => node.kind === Kind.SCHEMA_DEFINITION)) {
    const names = new Set(typeNodesOf(document).map((node) => node.name.value));
    for (const operation of OPERATIONS)
      if (names.has(USUAL_ROOTS[operation])) roots[operation] = USUAL_ROOTS[operation];
  }
  for (const { operation, type } of schemas.flatMap((node) => node.operationTypes ?? []))
    roots[operation] = type.name.value;
  return roots;
}

/** Only a root may have a root's name in the supergraph, and a type may be only one root. */
export function* rootDiagnostics(
  { name: location, prefix, rename = {}, omit = [] }: LocationInput,
  document: DocumentNode,
  own: Partial<RootTypeNames>,
  roots: RootTypeNames,
): Iterable<DiagnosticInit> {
  for (const node of typeNodesOf(document)) {
    const name = node.name.value;
    const [is, also] = OPERATIONS.filter((operation) => own[operation] === name);
    const taken = OPERATIONS.find((operation) => roots[operation] === name);
    if (also) {
      const message = `${name} is both the ${is} root and the ${also} root. Give each root a type of its own.`;
      yield { code: "INVALID_GRAPHQL", message, coordinate: name, sites: [siteAt(location, node)] };
    } else if (taken && !is) {
      // Reshaping comes later, so until then the name must be free.
      if (!own[taken] && (prefix !== undefined || Object.hasOwn(rename, name) || omit.includes(name))) continue;
      yield {
        code: `ROOT_${taken.toUpperCase()}_USED`,
        message: `${name} is the name of the ${taken} root in the API schema, but in ${location} it is another type. ${own[taken] ? "Rename that type in the service" : `Give it another name in locations.${location}.rename`}, or set compose.rootTypes.${taken}.`,
        coordinate: name,
        sites: [siteAt(location, node)],
      };
    }
  }
}

export function renameRoots(document: DocumentNode, own: Partial<RootTypeNames>, roots: RootTypeNames): DocumentNode {
  const renamed = new Map<string, string>();
  for (const operation of OPERATIONS) {
    const name = own[operation];
    if (name && name !== roots[operation]) renamed.set(name, roots[operation]);
  }
  if (renamed.size === 0) return document;
  const rename = {
    leave<Node extends { readonly name: NameNode }>(node: Node): Node | undefined {
      const value = renamed.get(node.name.value);
      return value ? { ...node, name: { ...node.name, value } } : undefined;
    },
  };
  return visit(document, { NamedType: rename, ObjectTypeDefinition: rename, ObjectTypeExtension: rename });
}
