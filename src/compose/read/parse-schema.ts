/** Parses SDL as graphql does, but keeps of each node only where it starts. */
import type { DocumentNode, Location, Source as Text, Token } from "graphql";
import { Parser } from "graphql/language/parser.js";

/** A node's first token. graphql's own `Location` keeps every token of the file alive, and doubles the tree's size. */
class Start {
  readonly source: Text;
  readonly start: number;
  readonly end: number;
  readonly line: number;
  readonly column: number;

  constructor(source: Text, { start, end, line, column }: Token) {
    this.source = source;
    this.start = start;
    this.end = end;
    this.line = line;
    this.column = column;
  }

  get startToken(): Start {
    return this;
  }
}

class SchemaParser extends Parser {
  #last: Start | undefined;

  override node<Node extends { loc?: Location }>(token: Token, node: Node): Node {
    if (this.#last?.start !== token.start) this.#last = new Start(this._lexer.source, token);
    // Diagnostics and graphql's errors read no more of a location than a `Start` has.
    node.loc = this.#last as unknown as Location;
    return node;
  }
}

export function parseSchema(text: Text): DocumentNode {
  return new SchemaParser(text).parseDocument();
}
