/** Rewrites a location's schema so that Federation's directives have their own names, and its plumbing is gone. */
import {
  type ConstDirectiveNode,
  type DefinitionNode,
  type DocumentNode,
  type FieldDefinitionNode,
  Kind,
} from "graphql";
import { belongsTo, localName } from "../../../supergraph/apollo/links.ts";
import { type ElementNode, mapElements } from "../../../supergraph/elements.ts";
import { type DiagnosticInit, siteAt } from "../../diagnostic.ts";
import type { Prepared } from "../../dialect.ts";
import type { LocationInput } from "../../input.ts";
import { rootsOf } from "../../read/roots.ts";
import { stringArgument } from "../../source/source-schema.ts";
import { namedType, namedTypeNode, nameNode, typeNamesIn } from "../../source/type-nodes.ts";
import { isPlumbing, type Linking, linkDiagnostics, linkingOf } from "./links.ts";
import { upgrade } from "./upgrade.ts";
import { PARTS, SERVICE_FIELD, VOCABULARY } from "./vocabulary.ts";

/** What a Federation library adds to a schema. */
const LIBRARY = new Set(["_Any", "_Entity", "_Service", "_FieldSet", "@link", "link__Import", "link__Purpose"]);
const READ = new Set(
  VOCABULARY.definitions.flatMap((node) => (node.kind === Kind.DIRECTIVE_DEFINITION ? node.name.value : [])),
);
/** Keeps what a location imports apart from a directive of its own with the same name. */
const PREFIX = "federation__";
const SERVICE: FieldDefinitionNode = {
  kind: Kind.FIELD_DEFINITION,
  name: nameNode(SERVICE_FIELD),
  type: namedTypeNode("String"),
};

export function prepare(written: DocumentNode, { name: location }: LocationInput): Prepared {
  const diagnostics = [...linkDiagnostics(location, written)];
  if (diagnostics.length > 0) return { vocabulary: VOCABULARY, diagnostics };
  const linking = linkingOf(written);
  const renamed = new Renamer(location, written, linking, diagnostics).rewrite();
  const related = requiresAsRelations(renamed);
  if (!linking.federation) return { document: upgrade(related), vocabulary: VOCABULARY, diagnostics };
  return { document: related, vocabulary: VOCABULARY, accessAndCostPrefix: PREFIX, diagnostics };
}

class Renamer {
  readonly #location: string;
  readonly #written: DocumentNode;
  readonly #linking: Linking;
  readonly #diagnostics: DiagnosticInit[];
  readonly #declared = new Set<string>();
  /** The scalars that the location's own declarations of Federation's directives give to `fields`. */
  readonly #fieldSets = new Set<string>();

  constructor(location: string, written: DocumentNode, linking: Linking, diagnostics: DiagnosticInit[]) {
    this.#location = location;
    this.#written = written;
    this.#linking = linking;
    this.#diagnostics = diagnostics;
    for (const node of written.definitions) {
      if (node.kind !== Kind.DIRECTIVE_DEFINITION) continue;
      this.#declared.add(node.name.value);
      const fields = node.arguments?.find(({ name }) => name.value === "fields");
      if (fields && namedType(fields.type) === "FieldSet") this.#fieldSets.add("FieldSet");
    }
  }

  rewrite(): DocumentNode {
    const query = rootsOf(this.#written).query;
    return mapElements(this.#written, (node, coordinate): ElementNode | undefined => {
      if (coordinate === `${query}._entities` || (!/[.(]/.test(coordinate) && this.#isDropped(coordinate)))
        return undefined;
      if (!("directives" in node) || (!node.directives?.length && coordinate !== query)) return node;
      const directives = node.directives?.flatMap((use) => this.#renamed(use, coordinate) ?? []);
      if (
        coordinate !== query ||
        (node.kind !== Kind.OBJECT_TYPE_DEFINITION && node.kind !== Kind.OBJECT_TYPE_EXTENSION)
      ) {
        return { ...node, directives };
      }
      const fields = (node.fields ?? []).filter(({ name }) => name.value !== SERVICE_FIELD);
      return { ...node, directives, fields: [...fields, SERVICE] };
    });
  }

  /** A location's own directive that is named like one of the vocabulary goes too, since no client would see it. */
  #isDropped(name: string): boolean {
    if (LIBRARY.has(name) || this.#fieldSets.has(name) || this.#linking.parts.has(name)) return true;
    if (name.startsWith("@") && READ.has(name.slice(1))) return true;
    return (
      name.startsWith("federation__") || this.#linking.links.some((link) => isPlumbing(link) && belongsTo(link, name))
    );
  }

  #renamed(use: ConstDirectiveNode, coordinate: string): ConstDirectiveNode | undefined {
    const { federation, links, parts } = this.#linking;
    const name = use.name.value;
    const report = (diagnostic: Omit<DiagnosticInit, "sites">): undefined => {
      this.#diagnostics.push({
        ...diagnostic,
        coordinate: coordinate || undefined,
        sites: [siteAt(this.#location, use)],
      });
    };
    if (links.some(({ node }) => node === use)) return undefined;

    // Federation 1 has no imports, so a declaration is all that tells a location's own `@cacheTag` from Federation's.
    const isOwn = this.#declared.has(name) && (federation ? !parts.has(`@${name}`) : !READ.has(name));
    if (isOwn) return this.#isDropped(`@${name}`) ? undefined : use;

    const part = parts.get(`@${name}`)?.slice(1);
    if (part)
      return {
        ...use,
        name: { ...use.name, value: READ.has(part) ? part : PREFIX + part },
      };
    const since = PARTS.get(`@${name}`);
    if (!federation || since === undefined) return use;
    const wayOut = federation.imports.has(`@${name}`)
      ? `It is imported as ${localName(federation, `@${name}`)}, so write that.`
      : `Add "@${name}" to the imports of Federation's @link${since > (federation.version?.minor ?? 0) ? `, and link version 2.${since} or later` : ""}.`;
    return report({ code: "INVALID_GRAPHQL", message: `Unknown directive "@${name}". ${wayOut}` });
  }
}

/** A `@requires` of one field, on a field whose type the location does not define, is a `@relation`. */
function requiresAsRelations(document: DocumentNode): DocumentNode {
  const defined = typeNamesIn(document.definitions);
  const hasForeign = (node: DefinitionNode): boolean =>
    "fields" in node && (node.fields ?? []).some(({ type }) => !defined.has(namedType(type)));
  // Most locations have no such field, and are spared a copy.
  if (!document.definitions.some(hasForeign)) return document;
  return mapElements(document, (node) => {
    if (node.kind !== Kind.FIELD_DEFINITION || defined.has(namedType(node.type))) return node;
    const directives = node.directives?.map((use): ConstDirectiveNode => {
      const field =
        use.name.value === "requires"
          ? stringArgument(use, "fields")
              ?.replace(/^\s*\{(.*)\}\s*$/s, "$1")
              .trim()
          : undefined;
      if (field === undefined) return use;
      const given = {
        kind: Kind.ARGUMENT,
        name: nameNode("field"),
        value: { kind: Kind.STRING, value: field },
      } as const;
      return { ...use, name: nameNode("relation"), arguments: [given] };
    });
    return { ...node, directives };
  });
}
