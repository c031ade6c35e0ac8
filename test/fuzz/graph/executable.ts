/** Builds a generated schema for graphql-js. */
import { assertValidSchema, type GraphQLSchema, isScalarType, Kind } from "graphql";
import { buildASTSchema, parse } from "../../../src/base/graphql-versions.ts";
import { exact, isExact } from "../exact-json.ts";

/** The directives of dialects are left undeclared and do nothing. `Big` refuses a number that was rounded or quoted. */
export function executableSchema(sdl: string, bigName = "Big"): GraphQLSchema {
  const schema = buildASTSchema(parse(sdl, { noLocation: true }), { assumeValidSDL: true });
  const big = schema.getType(bigName);
  if (isScalarType(big)) {
    big.parseValue = (value) => (isExact(value) ? value : undefined);
    big.parseLiteral = (node) => (node.kind === Kind.INT || node.kind === Kind.FLOAT ? exact(node.value) : undefined);
  }
  assertValidSchema(schema);
  return schema;
}
