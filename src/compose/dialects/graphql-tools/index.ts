/** The stitching directives of graphql-tools: `@key(selectionSet:)`, `@merge`, `@computed` and `@canonical`. */
import { parse } from "../../../base/graphql-versions.ts";
import type { Dialect } from "../../dialect.ts";
import { vocabularyValues } from "../../rules/vocabulary-values.ts";
import { connectCanonical } from "./canonical.ts";
import { lower } from "./lower.ts";
import { canonicalConflict } from "./rules/canonical-conflict.ts";
import { selectionSetsFit, selectionSetsParse } from "./rules/selection-sets.ts";

// graphql-tools reads `types`, though the declaration that it gives to services lacks it.
const VOCABULARY = parse(
  `directive @key(selectionSet: String!) on OBJECT
  directive @computed(selectionSet: String!) on FIELD_DEFINITION
  directive @merge(
    argsExpr: String, keyArg: String, keyField: String, key: [String!], additionalArgs: String, types: [String!]
  ) on FIELD_DEFINITION
  directive @canonical
    on OBJECT | INTERFACE | INPUT_OBJECT | UNION | ENUM | SCALAR | FIELD_DEFINITION | INPUT_FIELD_DEFINITION`,
  { noLocation: true },
);

export const graphqlTools: Dialect = {
  name: "graphql-tools",
  lastServesRootField: true,
  prepare: () => ({ vocabulary: VOCABULARY }),
  sourceRules: [vocabularyValues(["merge"]), selectionSetsParse],
  lower,
  connect: connectCanonical,
  preMergeRules: [canonicalConflict],
  postMergeRules: [selectionSetsFit],
};
