/** Errors in a client's document, each with its `extensions.code`. */
import { type ASTNode, GraphQLError } from "graphql";

export function coded(message: string, code: string, nodes?: ASTNode): GraphQLError {
  return new GraphQLError(message, { nodes, extensions: { code } });
}

export function withCode({ message, nodes, source, positions }: GraphQLError, code: string): GraphQLError {
  return new GraphQLError(message, { nodes, source, positions, extensions: { code } });
}
