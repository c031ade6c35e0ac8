/** Builds one location's source schema from its joined files. */
import {
  type DefinitionNode,
  type DocumentNode,
  GraphQLError,
  type GraphQLSchema,
  type InputValueDefinitionNode,
  isTypeDefinitionNode,
  isTypeExtensionNode,
  Kind,
  OperationTypeNode,
  type SchemaDefinitionNode,
  specifiedDirectives,
  visit,
} from "graphql";
import { validateSDL } from "graphql/validation/validate.js";
import { buildASTSchema, validateSchema } from "../../base/graphql-versions.ts";
import { type DiagnosticInit, isError, siteAt } from "../diagnostic.ts";
import type { Dialect } from "../dialect.ts";
import { accessAndCostDirectives } from "../directives/access-and-cost.ts";
import { standInsFor } from "../directives/relation/read.ts";
import { commonVocabulary, visibilityName } from "../directives/vocabulary.ts";
import type { RootTypeNames } from "../input.ts";
import {
  type AnyElement,
  type DirectiveElement,
  elementsOf,
  type SourceSchema,
  type TypeElement,
} from "../source/source-schema.ts";
import { namedTypeNode } from "../source/type-nodes.ts";
import type { Detected } from "./detect.ts";
import { directiveElement, schemaElement, typeElement } from "./elements.ts";
import { asDefinition } from "./kinds.ts";
import { renameRoots, rootDiagnostics, rootsOf, schemaNodesOf } from "./roots.ts";

/** The router answers for these itself, whatever a location declares. */
const BUILT_IN = new Set([...specifiedDirectives.map(({ name }) => `@${name}`), "@defer", "@stream"]);

/** Adds to `diagnostics`. Returns nothing if an error keeps the schema from being built. */
export function readSource(
  { input, document: written, plain }: Detected,
  dialect: Dialect,
  roots: RootTypeNames,
  diagnostics: DiagnosticInit[],
): SourceSchema | undefined {
  const stopsAt = (found: readonly DiagnosticInit[]): boolean => {
    for (const diagnostic of found) diagnostics.push(diagnostic);
    return found.some(isError);
  };
  const invalid = (error: GraphQLError): DiagnosticInit => ({
    code: "INVALID_GRAPHQL",
    message: error.message,
    sites: error.nodes?.length ? error.nodes.map((node) => siteAt(input.name, node)) : [{ location: input.name }],
  });

  const {
    document = written,
    vocabulary,
    accessAndCostPrefix,
    diagnostics: fromDialect = [],
  } = dialect.prepare(written, input);
  const ownRoots = rootsOf(document);
  if (stopsAt([...fromDialect, ...rootDiagnostics(input, document, ownRoots, roots)])) return undefined;

  // The location's own declaration would not let a second file add a second use.
  const accessAndCost = accessAndCostDirectives(input, document.definitions, accessAndCostPrefix);
  const replaced = new Set([`@${visibilityName(input)}`, ...[...accessAndCost.values()].map(nameOf)]);
  const own = renameRoots(document, ownRoots, roots).definitions.filter((node) => !replaced.has(nameOf(node)));
  const plumbing = [...vocabulary.definitions, ...commonVocabulary(input), ...accessAndCost.values()];
  const declared = new Set(own.map(nameOf));
  const definitions = [...own, ...plumbing.filter((node) => !declared.has(nameOf(node)))];
  const standIns = standInsFor(input.name, definitions, diagnostics);
  const schemaNode = schemaNodeOf(definitions, ownRoots, roots);
  const whole: DocumentNode = {
    kind: Kind.DOCUMENT,
    definitions: [schemaNode, ...withoutExtensions(definitions), ...standIns],
  };
  if (stopsAt(validateSDL(whole).map(invalid))) return undefined;

  const { schema, errors } = build(whole);
  for (const error of errors) diagnostics.push(invalid(error));
  if (!schema) return undefined;

  const omitted = new Set([...BUILT_IN, ...[...plumbing, ...standIns].map(nameOf)]);
  const extensions = new Set(own.filter(isTypeExtensionNode).map(nameOf));
  for (const node of own) if (isTypeDefinitionNode(node)) extensions.delete(node.name.value);
  const accessAndCostNames = new Map([...accessAndCost].map(([directive, { name }]) => [directive, name.value]));
  return sourceOf(
    { name: input.name, input, dialect, plain, written, schema, roots, ownRoots, accessAndCostNames },
    schemaNode,
    whole,
    omitted,
    extensions,
  );
}

function nameOf(node: DefinitionNode): string {
  const name = ("name" in node && node.name?.value) || "";
  return node.kind === Kind.DIRECTIVE_DEFINITION ? `@${name}` : name;
}

/** The roots are always listed, so that no name is taken for one. */
function schemaNodeOf(
  definitions: readonly DefinitionNode[],
  own: Partial<RootTypeNames>,
  roots: RootTypeNames,
): SchemaDefinitionNode {
  const schemas = schemaNodesOf({ kind: Kind.DOCUMENT, definitions });
  const listed = schemas.flatMap((node) => node.operationTypes ?? []);
  const implied = Object.values(OperationTypeNode).filter(
    (operation) => own[operation] && !listed.some((node) => node.operation === operation),
  );
  return {
    kind: Kind.SCHEMA_DEFINITION,
    loc: schemas[0]?.loc,
    description: schemas.find((node) => node.kind === Kind.SCHEMA_DEFINITION)?.description,
    directives: schemas.flatMap((node) => node.directives ?? []),
    operationTypes: [
      ...listed,
      ...implied.map(
        (operation) =>
          ({ kind: Kind.OPERATION_TYPE_DEFINITION, operation, type: namedTypeNode(roots[operation]) }) as const,
      ),
    ],
  };
}

/** An `extend` with no definition is the definition. */
function withoutExtensions(definitions: readonly DefinitionNode[]): DefinitionNode[] {
  const rest = definitions.filter(
    (node) => node.kind !== Kind.SCHEMA_DEFINITION && node.kind !== Kind.SCHEMA_EXTENSION,
  );
  return rest.map((node) => (isTypeExtensionNode(node) ? asDefinition(node) : node));
}

/** graphql throws on a few mistakes that its validation of SDL lets by, such as a number for a deprecation's reason. */
function build(document: DocumentNode): { readonly schema?: GraphQLSchema; readonly errors: readonly GraphQLError[] } {
  try {
    const schema = buildASTSchema(document, { assumeValidSDL: true });
    // A location may serve only mutations, or only entities.
    return {
      schema,
      errors: validateSchema(schema).filter(({ message }) => message !== "Query root type must be provided."),
    };
  } catch (error) {
    if (error instanceof GraphQLError) return { errors: [error] };
    // The rest come from reading a default, and name no place. Without the defaults, validation can name it.
    const defaults: InputValueDefinitionNode[] = [];
    const bare = visit(document, {
      InputValueDefinition(node) {
        if (!node.defaultValue) return undefined;
        defaults.push(node);
        return { ...node, defaultValue: undefined };
      },
    });
    if (defaults.length === 0) throw error;
    const { errors } = build(bare);
    if (errors.length > 0) return { errors };
    const nodes = defaults.filter(
      ({ defaultValue }) => defaultValue?.kind === Kind.OBJECT || defaultValue?.kind === Kind.LIST,
    );
    return {
      errors: [
        new GraphQLError("The default of an input field holds a value of its own type. Remove that default.", {
          nodes,
        }),
      ],
    };
  }
}

type Facts = Omit<SourceSchema, "definition" | "types" | "directives" | "elementsWith" | "typesWith" | "fieldsWith">;

function sourceOf(
  facts: Facts,
  schemaNode: SchemaDefinitionNode,
  document: DocumentNode,
  omitted: ReadonlySet<string>,
  extensions: ReadonlySet<string>,
): SourceSchema {
  const types = new Map<string, TypeElement>();
  const directives = new Map<string, DirectiveElement>();
  const uses = new Map<string, AnyElement[]>();
  const elementsWith = (directive: string): readonly AnyElement[] => uses.get(directive) ?? [];
  const source: SourceSchema = {
    ...facts,
    get definition() {
      return definition;
    },
    types,
    directives,
    elementsWith,
    typesWith: (directive) => elementsWith(directive).filter((element) => element.is === "type"),
    fieldsWith: (directive) => elementsWith(directive).filter((element) => element.is === "field"),
  };
  const definition = schemaElement(source, schemaNode);
  for (const node of document.definitions) {
    if (node.kind === Kind.DIRECTIVE_DEFINITION) {
      const directive = facts.schema.getDirective(node.name.value);
      if (directive) directives.set(directive.name, directiveElement(source, directive, node));
    } else if (isTypeDefinitionNode(node)) {
      const type = facts.schema.getType(node.name.value);
      if (!type) continue;
      const element = typeElement(source, type, node, extensions.has(type.name));
      // graphql puts its own type in the place of a built-in one that is written out.
      element.omitted = !type.astNode;
      types.set(type.name, element);
    }
  }
  for (const element of [...types.values(), ...directives.values()])
    element.omitted ||= omitted.has(element.coordinate);
  for (const element of elementsOf(source)) {
    for (const { name } of element.directives) {
      const users = uses.get(name.value);
      if (!users) uses.set(name.value, [element]);
      else if (users.at(-1) !== element) users.push(element);
    }
  }
  return source;
}
