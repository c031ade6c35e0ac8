import type { DocumentNode } from "graphql";
import { parse } from "../../../base/graphql-versions.ts";
import { ON_ANY_ELEMENT } from "../../directives/vocabulary.ts";

/** The directives of section 2 of the specification, and their scalars. */
export const VOCABULARY: DocumentNode = parse(
  `
  scalar FieldSelectionMap
  scalar FieldSelectionSet
  directive @lookup on FIELD_DEFINITION
  directive @internal on OBJECT | FIELD_DEFINITION
  directive @inaccessible on ${ON_ANY_ELEMENT}
  directive @is(field: FieldSelectionMap!) on ARGUMENT_DEFINITION
  directive @require(field: FieldSelectionMap!) on ARGUMENT_DEFINITION
  directive @key(fields: FieldSelectionSet!) repeatable on OBJECT | INTERFACE
  directive @shareable repeatable on OBJECT | FIELD_DEFINITION
  directive @provides(fields: FieldSelectionSet!) on FIELD_DEFINITION
  directive @external on FIELD_DEFINITION
  directive @override(from: String!) on FIELD_DEFINITION
  `,
  { noLocation: true },
);
