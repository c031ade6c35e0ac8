/** Makes one schema of a location's files, which may define and extend each other's types in any order. */
import {
  type ASTNode,
  type ConstDirectiveNode,
  type DefinitionNode,
  type DirectiveDefinitionNode,
  type DocumentNode,
  type EnumValueDefinitionNode,
  type FieldDefinitionNode,
  GraphQLError,
  type InputValueDefinitionNode,
  isTypeDefinitionNode,
  isTypeExtensionNode,
  Kind,
  Lexer,
  type NamedTypeNode,
  type SchemaDefinitionNode,
  type SchemaExtensionNode,
  Source as Text,
  TokenKind,
  type TypeDefinitionNode,
  type TypeExtensionNode,
} from "graphql";
import { parse, print } from "../../base/graphql-versions.ts";
import { type DiagnosticInit, siteAt } from "../diagnostic.ts";
import type { LocationInput, SchemaFile } from "../input.ts";
import { KIND_NAMES, kindOf } from "./kinds.ts";

type TypeNode = TypeDefinitionNode | TypeExtensionNode;
type SchemaNode = SchemaDefinitionNode | SchemaExtensionNode;
type MemberNode = FieldDefinitionNode | InputValueDefinitionNode | EnumValueDefinitionNode | DirectiveDefinitionNode;
type Report = (message: string, nodes: readonly ASTNode[], coordinate?: string) => void;

/** The result has at most one node for each type and for the schema. What one file repeats is left for validation. */
export function joinFiles(location: LocationInput, diagnostics: DiagnosticInit[]): DocumentNode {
  const report: Report = (message, nodes, coordinate) => {
    const sites = nodes.map((node) => siteAt(location.name, node));
    diagnostics.push({ code: "INVALID_GRAPHQL", message, coordinate, sites });
  };
  const types = new Map<string, TypeNode>();
  const directives: DirectiveDefinitionNode[] = [];
  let schema: SchemaNode | undefined;
  for (const file of location.files) {
    const defined = new Map<string, TypeNode>();
    for (const node of parseFile(location.name, file, diagnostics)) {
      if (isTypeDefinitionNode(node) || isTypeExtensionNode(node)) {
        const name = node.name.value;
        const duplicate = defined.get(name);
        if (isTypeDefinitionNode(node)) {
          if (duplicate)
            report(`${file.name} defines ${name} twice. Remove one, or write extend.`, [duplicate, node], name);
          defined.set(name, node);
        }
        const earlier = types.get(name);
        types.set(name, earlier ? joinTypes(earlier, node, report) : node);
      } else if (node.kind === Kind.DIRECTIVE_DEFINITION) directives.push(node);
      else if (node.kind === Kind.SCHEMA_DEFINITION || node.kind === Kind.SCHEMA_EXTENSION) {
        schema = schema ? joinSchemas(schema, node) : node;
      } else report("A schema file holds only type system definitions. Move this out of it.", [node]);
    }
  }
  const definitions = [...(schema ? [schema] : []), ...joinMembers(directives, "@", "", report), ...types.values()];
  return { kind: Kind.DOCUMENT, definitions };
}

export function parseFile(
  location: string,
  file: SchemaFile,
  diagnostics: DiagnosticInit[],
): readonly DefinitionNode[] {
  const text = new Text(file.text, file.name);
  try {
    // A file of comments alone is no GraphQL document, but it is how a new overlay starts.
    return new Lexer(text).lookahead().kind === TokenKind.EOF ? [] : parse(text).definitions;
  } catch (error) {
    if (!(error instanceof GraphQLError || error instanceof RangeError)) throw error;
    const syntax = error instanceof GraphQLError;
    const message = syntax ? error.message : "The schema nests too deeply to be read. Flatten its values and lists.";
    diagnostics.push({
      code: "INVALID_GRAPHQL",
      message,
      sites: [{ location, file: file.name, ...(syntax && error.locations?.[0]) }],
    });
    return [];
  }
}

function joinSchemas(first: SchemaNode, second: SchemaNode): SchemaNode {
  const known = new Set(first.operationTypes?.map(print));
  return {
    ...(first.kind === Kind.SCHEMA_DEFINITION ? first : second),
    directives: joinDirectives(first, second),
    operationTypes: [
      ...(first.operationTypes ?? []),
      ...(second.operationTypes ?? []).filter((node) => !known.has(print(node))),
    ],
  };
}

function joinTypes(first: TypeNode, second: TypeNode, report: Report): TypeNode {
  const name = first.name.value;
  if (kindOf(first) !== kindOf(second)) {
    const kinds = `${KIND_NAMES[kindOf(first)]} and as ${KIND_NAMES[kindOf(second)]}`;
    report(`${name} is written as ${kinds}. Make them one kind, or rename one.`, [first, second], name);
    return first;
  }
  const [a, b] = [partsOf(first), partsOf(second)];
  const base = isTypeDefinitionNode(first) || !isTypeDefinitionNode(second) ? first : second;
  const members = joinMembers([...a.members, ...b.members], `${name}.`, "", report);
  const known = new Set(a.names.map((node) => node.name.value));
  const names = [...a.names, ...b.names.filter((node) => !known.has(node.name.value))];
  // Both nodes are of one kind, so each list holds what that kind of node takes.
  return {
    ...base,
    ...(isTypeDefinitionNode(base) && { description: a.description ?? b.description }),
    directives: joinDirectives(first, second),
    ...("fields" in base && { fields: members }),
    ...("values" in base && { values: members }),
    ...("interfaces" in base && { interfaces: names }),
    ...("types" in base && { types: names }),
  } as TypeNode;
}

function partsOf(node: TypeNode) {
  const members: readonly MemberNode[] = ("fields" in node ? node.fields : "values" in node ? node.values : []) ?? [];
  const names: readonly NamedTypeNode[] =
    ("interfaces" in node ? node.interfaces : "types" in node ? node.types : []) ?? [];
  return { members, names, description: "description" in node ? node.description : undefined };
}

function joinMembers<Member extends MemberNode>(
  members: readonly Member[],
  prefix: string,
  suffix: string,
  report: Report,
): Member[] {
  const joined = new Map<string, Member>();
  const repeated: Member[] = [];
  for (const member of members) {
    const earlier = joined.get(member.name.value);
    const coordinate = `${prefix}${member.name.value}${suffix}`;
    if (!earlier) joined.set(member.name.value, member);
    else if (earlier.loc?.source === member.loc?.source) repeated.push(member);
    else if (signatureOf(earlier) === signatureOf(member))
      joined.set(member.name.value, joinMember(earlier, member, coordinate, report));
    else {
      const message = `Two files give ${coordinate} differently, as "${signatureOf(earlier)}" and as "${signatureOf(member)}". Make them the same, or remove one.`;
      report(message, [earlier, member], coordinate);
    }
  }
  return [...joined.values(), ...repeated];
}

function joinMember<Member extends MemberNode>(
  first: Member,
  second: Member,
  coordinate: string,
  report: Report,
): Member {
  const both = [...argumentsOf(first), ...argumentsOf(second)];
  return {
    ...first,
    description: first.description ?? second.description,
    directives: joinDirectives(first, second),
    ...(both.length > 0 && { arguments: joinMembers(both, `${coordinate}(`, ":)", report) }),
  };
}

function argumentsOf(node: MemberNode): readonly InputValueDefinitionNode[] {
  return ("arguments" in node && node.arguments) || [];
}

/** All that two files must agree on, as canonical text. */
function signatureOf(node: MemberNode): string {
  const given = argumentsOf(node).map(signatureOf).sort().join(", ");
  const head = given ? `${node.name.value}(${given})` : node.name.value;
  if (node.kind === Kind.ENUM_VALUE_DEFINITION) return head;
  if (node.kind === Kind.DIRECTIVE_DEFINITION) {
    const places = node.locations.map((place) => place.value).sort();
    return `@${head}${node.repeatable ? " repeatable" : ""} on ${places.join(" | ")}`;
  }
  const fallback = "defaultValue" in node && node.defaultValue ? ` = ${print(node.defaultValue)}` : "";
  return `${head}: ${print(node.type)}${fallback}`;
}

type Annotated = { readonly directives?: readonly ConstDirectiveNode[] };

function joinDirectives(first: Annotated, second: Annotated): ConstDirectiveNode[] {
  const known = new Set(first.directives?.map(print));
  return [...(first.directives ?? []), ...(second.directives ?? []).filter((node) => !known.has(print(node)))];
}
