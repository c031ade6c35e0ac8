/** The operations that clients send, and what each uses of a schema. */
import {
  type ASTNode,
  type DocumentNode,
  type FragmentDefinitionNode,
  GraphQLError,
  type GraphQLNamedType,
  type GraphQLSchema,
  getNamedType,
  isEnumType,
  isInputObjectType,
  Kind,
  parse,
  Source,
  TypeInfo,
  visit,
  visitWithTypeInfo,
} from "graphql";
import type { SchemaFile } from "../../compose/input.ts";

export interface ClientOperation {
  readonly name: string | null;
  readonly file: string;
  readonly line: number;
  /** The operation, with the fragments that it needs. */
  readonly document: DocumentNode;
}

export interface ClientOperations {
  readonly operations: readonly ClientOperation[];
  /** A message for each file that does not parse. */
  readonly unreadable: readonly string[];
}

/** A fragment may stand in another file than the operation. One in the same file comes first. */
export function readOperations(files: readonly SchemaFile[]): ClientOperations {
  const unreadable: string[] = [];
  const documents = files.flatMap(({ name, text }) => {
    try {
      return { file: name, definitions: parse(new Source(text, name)).definitions };
    } catch (error) {
      if (!(error instanceof GraphQLError || error instanceof RangeError)) throw error;
      const syntax = error instanceof GraphQLError ? error : undefined;
      const place = `${name}:${syntax?.locations?.[0]?.line ?? 1}`;
      unreadable.push(
        `${place}: ${syntax?.message ?? "It nests too deeply."} Mend the file, or leave it out of --operations.`,
      );
      return [];
    }
  });
  const fragmentsIn = (definitions: DocumentNode["definitions"]): Map<string, FragmentDefinitionNode> =>
    new Map(
      definitions.filter((node) => node.kind === Kind.FRAGMENT_DEFINITION).map((node) => [node.name.value, node]),
    );
  const anywhere = fragmentsIn(documents.flatMap(({ definitions }) => definitions));
  const operations = documents.flatMap(({ file, definitions }) => {
    const here = fragmentsIn(definitions);
    return definitions
      .filter((node) => node.kind === Kind.OPERATION_DEFINITION)
      .map((operation): ClientOperation => {
        const needed = new Set<DocumentNode["definitions"][number]>([operation]);
        for (const node of needed) {
          for (const name of spreadsIn(node)) needed.add(here.get(name) ?? anywhere.get(name) ?? operation);
        }
        const document = { kind: Kind.DOCUMENT, definitions: [...needed] } as const;
        return { name: operation.name?.value ?? null, file, line: operation.loc?.startToken.line ?? 1, document };
      });
  });
  return { operations, unreadable };
}

function spreadsIn(node: ASTNode): string[] {
  const names: string[] = [];
  visit(node, { FragmentSpread: ({ name }) => void names.push(name.value) });
  return names;
}

/** A variable may hold any value of its type, so it uses all of that type. */
export function coordinatesUsedBy(document: DocumentNode, schema: GraphQLSchema): Set<string> {
  const used = new Set<string>();
  const variableTypes = new Set<GraphQLNamedType | undefined>();
  const info = new TypeInfo(schema);
  const field = (): string => `${info.getParentType()}.${info.getFieldDef()?.name}`;
  const enter = (node: ASTNode): void => {
    const input = getNamedType(info.getInputType());
    for (const type of [input, getNamedType(info.getType())]) if (type) used.add(type.name);
    if (node.kind === Kind.FIELD) used.add(field());
    else if (node.kind === Kind.DIRECTIVE) used.add(`@${node.name.value}`);
    else if (node.kind === Kind.ARGUMENT) used.add(`${info.getDirective() ?? field()}(${node.name.value}:)`);
    else if (node.kind === Kind.OBJECT_FIELD) used.add(`${getNamedType(info.getParentInputType())}.${node.name.value}`);
    else if (node.kind === Kind.ENUM) used.add(`${input}.${node.value}`);
    else if (node.kind === Kind.VARIABLE_DEFINITION) variableTypes.add(input);
  };
  visit(document, visitWithTypeInfo(info, { enter }));
  for (const type of variableTypes) {
    if (type) used.add(type.name);
    if (isEnumType(type)) for (const { name } of type.getValues()) used.add(`${type}.${name}`);
    for (const member of isInputObjectType(type) ? Object.values(type.getFields()) : []) {
      used.add(`${type}.${member.name}`);
      variableTypes.add(getNamedType(member.type));
    }
  }
  return used;
}
