/** A location that declares the vocabulary keeps its kinds and arguments. Composite Schemas, "Type Definition Invalid". */
import {
  type ASTNode,
  type DirectiveDefinitionNode,
  type DocumentNode,
  isTypeDefinitionNode,
  isTypeExtensionNode,
  Kind,
} from "graphql";
import { print } from "../../../../base/graphql-versions.ts";
import { type DiagnosticInit, siteAt } from "../../../diagnostic.ts";
import type { SourceRule } from "../../../dialect.ts";

/** What keeps a schema from being built, or its directives from being read: a wrong kind, a missing argument. */
export function* typeDefinitionUnusable(
  location: string,
  written: DocumentNode,
  vocabulary: DocumentNode,
): Iterable<DiagnosticInit> {
  const scalars = vocabulary.definitions.filter(isTypeDefinitionNode).map(({ name }) => name.value);
  for (const node of written.definitions) {
    if (!isTypeDefinitionNode(node) && !isTypeExtensionNode(node)) continue;
    const name = node.name.value;
    if (
      !scalars.includes(name) ||
      node.kind === Kind.SCALAR_TYPE_DEFINITION ||
      node.kind === Kind.SCALAR_TYPE_EXTENSION
    )
      continue;
    yield diagnostic(location, node, name, `${name} is the specification's own scalar. Declare it as a scalar`);
  }
  for (const { node, expected, declared } of declaredArguments(written, vocabulary)) {
    if (declared) continue;
    const name = `@${node.name.value}`;
    yield diagnostic(location, node, name, `${name} is declared without its argument ${print(expected)}. Add that`);
  }
}

/** An argument of another type does not stop the location from being read, so it is reported with the other errors. */
export function typeDefinitionInvalid(vocabulary: DocumentNode): SourceRule {
  return function* ({ name, written }) {
    for (const { node, expected, declared } of declaredArguments(written, vocabulary)) {
      if (!declared || print(declared.type) === print(expected.type)) continue;
      const coordinate = `@${node.name.value}(${expected.name.value}:)`;
      yield diagnostic(
        name,
        declared,
        coordinate,
        `${coordinate} is declared as ${print(declared.type)}. Make it ${print(expected.type)}`,
      );
    }
  };
}

type Argument = NonNullable<DirectiveDefinitionNode["arguments"]>[number];

function* declaredArguments(
  written: DocumentNode,
  vocabulary: DocumentNode,
): Iterable<{ node: DirectiveDefinitionNode; expected: Argument; declared: Argument | undefined }> {
  const directives = ({ definitions }: DocumentNode): DirectiveDefinitionNode[] =>
    definitions.filter((node) => node.kind === Kind.DIRECTIVE_DEFINITION);
  for (const node of directives(written)) {
    const specified = directives(vocabulary).find(({ name }) => name.value === node.name.value);
    for (const expected of specified?.arguments ?? []) {
      yield { node, expected, declared: node.arguments?.find(({ name }) => name.value === expected.name.value) };
    }
  }
}

function diagnostic(location: string, node: ASTNode, coordinate: string, opening: string): DiagnosticInit {
  return {
    code: "TYPE_DEFINITION_INVALID",
    message: `${opening}, or remove the declaration, which serger does not need.`,
    coordinate,
    sites: [siteAt(location, node)],
  };
}
