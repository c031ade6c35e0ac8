import { GraphQLSchema } from "graphql";
import { validateSchema } from "../../base/graphql-versions.ts";
import { apiSchema } from "../../supergraph/api-schema.ts";
import type { Supergraph } from "../../supergraph/model.ts";
import type { DiagnosticInit } from "../diagnostic.ts";
import type { Merged } from "../merge/merged.ts";
import { sitesOf } from "../source/source-schema.ts";

/**
 * The API schema is valid GraphQL. The other rules name the usual mistakes, and this one finds the rest: inputs that come
 * to require themselves, a `@oneOf` over another location's non-null field, interfaces that implement each other.
 */
export function* validApiSchema(supergraph: Supergraph, { types }: Merged): Iterable<DiagnosticInit> {
  const schema = new GraphQLSchema({ ...apiSchema(supergraph, "*").toConfig(), assumeValid: false });
  for (const { message } of validateSchema(schema)) {
    // Merged syntax has no place in any file, so the sites are those of the first type that graphql names.
    const type = message
      .match(/\w+/g)
      ?.slice(1)
      .map((word) => types.get(word))
      .find(Boolean);
    yield {
      code: "INVALID_GRAPHQL",
      message: `The locations are valid alone, but not once merged. ${message} Make their definitions agree.`,
      coordinate: type?.coordinate,
      sites: sitesOf(type?.parts ?? []),
    };
  }
}
