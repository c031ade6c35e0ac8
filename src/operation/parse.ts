/** Parses a client's document, within the limit on its tokens. */
import { type DocumentNode, GraphQLError } from "graphql";
import { parse } from "../base/graphql-versions.ts";
import { coded, withCode } from "./coded-error.ts";

/** Throws a GraphQLError. */
export function parseDocument(query: string, tokens: number): DocumentNode {
  try {
    return parse(query, { maxTokens: tokens });
  } catch (error) {
    if (!(error instanceof GraphQLError)) throw error;
    if (!error.message.includes(`${tokens} tokens`)) throw withCode(error, "GRAPHQL_PARSE_FAILED");
    throw coded(
      `The document has more than ${tokens} tokens (limits.tokens). Pass large values as variables.`,
      "TOO_MANY_TOKENS",
    );
  }
}
