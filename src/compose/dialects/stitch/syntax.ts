import { GraphQLError } from "graphql";

/** Why a key or a template cannot be read. */
export class InvalidSyntax {
  readonly reason: string;

  constructor(reason: string) {
    this.reason = reason;
  }
}

/** Far more than any key or template has, and far too few to overflow the stack. */
const MOST_BRACKETS = 200;

export function parsing<Result>(text: string, parse: (text: string) => Result): Result | InvalidSyntax {
  if (text.split(/[{[]/).length > MOST_BRACKETS) return new InvalidSyntax(`It has ${MOST_BRACKETS} or more brackets.`);
  try {
    return parse(text);
  } catch (error) {
    if (error instanceof GraphQLError || error instanceof SyntaxError) return new InvalidSyntax(error.message);
    throw error;
  }
}
