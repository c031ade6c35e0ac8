import { type ASTNode, GraphQLError } from "graphql";

/** A supergraph file that cannot be used. The message is for the user, and names the line where there is one. */
export class SupergraphError extends Error {
  override readonly name = "SupergraphError";
  readonly line: number | undefined;

  constructor(message: string, line?: number) {
    super(line === undefined ? message : `line ${line}: ${message}`);
    this.line = line;
  }
}

/** A sound file that asks for something that this release cannot do, so that composing it again is no way out. */
export class Unsupported extends GraphQLError {}

/** Gives up on a damaged file. `loadSupergraph` adds the line and the way out. */
export function damaged(message: string, node: ASTNode | undefined): never {
  throw new GraphQLError(message, { nodes: node });
}
