/** Tells a service's own directive from one of the same name that serger reads. */
import {
  type ConstDirectiveNode,
  type DefinitionNode,
  type DirectiveDefinitionNode,
  type DocumentNode,
  Kind,
} from "graphql";
import { memoized } from "../../base/memoized.ts";
import { mapElements } from "../../supergraph/elements.ts";
import { type DiagnosticInit, siteAt } from "../diagnostic.ts";
import { typeNodesOf } from "./roots.ts";

/** Whoever writes one of these may well mean to hide something. */
const HIDING = ["visibility", "inaccessible"];

/**
 * Takes out the directives that a location declares under a name of `vocabulary`, and that cannot be read as that one.
 * A use that does not fit the location's declaration stays, so an overlay can still apply serger's.
 */
export function withoutOwnDirectives(
  location: string,
  document: DocumentNode,
  vocabulary: readonly DefinitionNode[],
  diagnostics: DiagnosticInit[],
): DocumentNode {
  const known = declarationsIn(vocabulary);
  const own = new Map<string, DirectiveDefinitionNode>();
  for (const [name, declared] of declarationsIn(document.definitions)) {
    const ours = known.get(name);
    if (!ours || !isOwn(declared, ours, document)) continue;
    own.set(name, declared);
    if (HIDING.includes(name))
      diagnostics.push(hidesNothing(location, declared, "it does not have the form of serger's"));
  }
  if (own.size === 0) return document;
  return mapElements(document, (node) => {
    if (node.kind === Kind.DIRECTIVE_DEFINITION) return own.has(node.name.value) ? undefined : node;
    const directives = node.directives?.filter((use) => {
      const declared = own.get(use.name.value);
      return !declared || !fits(use, declared);
    });
    return { ...node, directives };
  });
}

export function hidesNothing(location: string, declared: DirectiveDefinitionNode, reason: string): DiagnosticInit {
  return {
    code: "SECURITY_DIRECTIVE_NOT_ENFORCED",
    severity: "warning",
    message: `@${declared.name.value} is ${location}'s own directive, since ${reason}. The router shows clients what it marks. To hide that, use @visibility(profiles: []).`,
    coordinate: `@${declared.name.value}`,
    sites: [siteAt(location, declared)],
  };
}

/** The directives that these definitions declare, by name. */
export function declarationsIn(definitions: readonly DefinitionNode[]): Map<string, DirectiveDefinitionNode> {
  const declared = definitions.filter((node) => node.kind === Kind.DIRECTIVE_DEFINITION);
  return new Map(declared.map((node) => [node.name.value, node]));
}

/** Libraries add arguments and places to a declaration, so more of either tells nothing until a use needs them. */
function isOwn(declared: DirectiveDefinitionNode, ours: DirectiveDefinitionNode, document: DocumentNode): boolean {
  const sharesPlace = declared.locations.some((place) => ours.locations.some(({ value }) => value === place.value));
  if (!sharesPlace || !requiredBy(ours).every((name) => namesOf(declared).includes(name))) return true;
  return usesIn(document).some(
    (use) => use.name.value === declared.name.value && fits(use, declared) && !fits(use, ours),
  );
}

function fits(use: ConstDirectiveNode, definition: DirectiveDefinitionNode): boolean {
  const given = namesOf(use);
  return (
    given.every((name) => namesOf(definition).includes(name)) &&
    requiredBy(definition).every((name) => given.includes(name))
  );
}

function namesOf(node: ConstDirectiveNode | DirectiveDefinitionNode): string[] {
  return (node.arguments ?? []).map(({ name }) => name.value);
}

function requiredBy({ arguments: all = [] }: DirectiveDefinitionNode): string[] {
  return all.flatMap(({ name, type, defaultValue }) =>
    type.kind === Kind.NON_NULL_TYPE && !defaultValue ? name.value : [],
  );
}

interface Annotated {
  readonly kind: Kind;
  readonly directives?: readonly ConstDirectiveNode[];
  readonly fields?: readonly Annotated[];
  readonly values?: readonly Annotated[];
  readonly arguments?: readonly Annotated[];
}

/** The directives that are applied to a document's types and their members. */
export const usesIn = memoized((document: DocumentNode): readonly ConstDirectiveNode[] => {
  const uses: ConstDirectiveNode[] = [];
  const collect = (node: Annotated): void => {
    for (const directive of node.directives ?? []) uses.push(directive);
    (node.fields ?? node.values ?? node.arguments)?.forEach(collect);
  };
  typeNodesOf(document).forEach(collect);
  return uses;
});
