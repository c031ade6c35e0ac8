/** Replaces the literals that template.ts takes out of a document by variables, so that no plan depends on their values. */
import {
  type ASTNode,
  type DocumentNode,
  type GraphQLSchema,
  getNullableType,
  isScalarType,
  isSpecifiedScalarType,
  Kind,
  TypeInfo,
  type VariableNode,
  visit,
  visitWithTypeInfo,
} from "graphql";
import { type DocumentTemplate, literalVariable } from "./template.ts";
import type { ValidOperation } from "./validate.ts";

/** The document has been validated as the client wrote it, so that errors show its own text and positions. */
export function liftLiterals(
  api: GraphQLSchema,
  document: DocumentNode,
  operation: ValidOperation,
  { places }: DocumentTemplate,
): ValidOperation {
  const types = new TypeInfo(api);
  let place = 0;
  const lift = ({ loc }: ASTNode): VariableNode => {
    const type = getNullableType(types.getInputType());
    const value = literalVariable(
      places[place++] ?? 0,
      isScalarType(type) && isSpecifiedScalarType(type) ? type.name : "",
    );
    return { kind: Kind.VARIABLE, name: { kind: Kind.NAME, value }, loc };
  };
  const skip = (): false => false;
  // A description is a string too.
  const unlessDescription = (node: ASTNode, key: unknown): VariableNode | undefined =>
    key === "description" ? undefined : lift(node);
  const literals = {
    StringValue: { leave: unlessDescription },
    IntValue: { leave: lift },
    FloatValue: { leave: lift },
  };
  const { definitions } = visit(
    document,
    visitWithTypeInfo(types, { ...literals, Directive: skip, VariableDefinition: skip }),
  );
  if (place !== places.length) throw new Error("The document has other literals than its template.");

  const node = definitions[document.definitions.indexOf(operation.node)];
  if (node?.kind !== Kind.OPERATION_DEFINITION) throw new Error("The operation is not in its document.");
  const fragments = definitions.filter((definition) => definition.kind === Kind.FRAGMENT_DEFINITION);
  return { ...operation, node, fragments: new Map(fragments.map((fragment) => [fragment.name.value, fragment])) };
}
