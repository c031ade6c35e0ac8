/** Checks of what a supergraph file says, so that damage is found at load and not by some later request. */
import {
  type ASTNode,
  type DocumentNode,
  GraphQLError,
  GraphQLSchema,
  getNamedType,
  isCompositeType,
  isUnionType,
  Kind,
  parseType,
  typeFromAST,
} from "graphql";
import { validateSDL } from "graphql/validation/validate.js";
import { buildASTSchema, validateSchema } from "../../base/graphql-versions.ts";
import { apiSchema } from "../api-schema.ts";
import { parseFieldSet } from "../field-set.ts";
import type { ContextArgument, FieldSet, Supergraph } from "../model.ts";
import { damaged } from "./error.ts";
import type { ContextArgumentMark } from "./format.ts";

export function buildChecked(document: DocumentNode): GraphQLSchema {
  const [malformed] = validateSDL(document);
  if (malformed) damaged(malformed.message, malformed.nodes?.at(-1));
  return buildASTSchema(document, { assumeValid: true });
}

/** Only what clients can see must be a valid schema: a hidden type need not have all of its interface's fields. */
export function checkApiSchema(supergraph: Supergraph): void {
  const [invalid] = validateSchema(new GraphQLSchema({ ...apiSchema(supergraph, "*").toConfig(), assumeValid: false }));
  if (invalid) damaged(invalid.message, invalid.nodes?.at(-1));
}

/** Parses text that stands in a string of the file. An error is put at `site`, since its own position means nothing. */
export function parseInner<Result>(text: string, parse: (text: string) => Result, site: ASTNode): Result {
  try {
    return parse(text);
  } catch (error) {
    if (!(error instanceof GraphQLError || error instanceof SyntaxError)) throw error;
    return damaged(`${JSON.stringify(text)} does not parse. ${error.message}`, site);
  }
}

export function checkedFieldSet(schema: GraphQLSchema, type: string, text: string, site: ASTNode): FieldSet {
  const fields = parseInner(text, parseFieldSet, site);
  const check = (set: FieldSet, on: string): void => {
    const parent = schema.getType(on);
    if (!isCompositeType(parent)) damaged(`"${text}" selects on ${on}, which is no type with fields.`, site);
    for (const selection of set.selections) {
      if (selection.kind === Kind.FRAGMENT_SPREAD) damaged(`"${text}" names a fragment.`, site);
      if (selection.kind === Kind.INLINE_FRAGMENT) {
        check(selection.selectionSet, selection.typeCondition?.name.value ?? on);
      } else if (selection.name.value !== "__typename") {
        const field = isUnionType(parent) ? undefined : parent.getFields()[selection.name.value];
        if (!field) damaged(`"${text}" selects ${on}.${selection.name.value}, which is not defined.`, site);
        if (selection.selectionSet) check(selection.selectionSet, getNamedType(field.type).name);
      }
    }
  };
  check(fields, type);
  return fields;
}

export function checkedContextArgument(
  schema: GraphQLSchema,
  mark: ContextArgumentMark,
  site: ASTNode,
): ContextArgument {
  const { name, type, on } = mark;
  const [fields] = on.map((ancestor) => checkedFieldSet(schema, ancestor, mark.fields, site));
  if (!fields || !isName(name)) damaged("A context's argument needs a name, and a type that sets it.", site);
  parseInner(type, parseType, site);
  return { name, type, on, fields };
}

export function isName(text: string): boolean {
  return /^[_A-Za-z]\w*$/.test(text);
}

export function checkedType(schema: GraphQLSchema, text: string, site: ASTNode): string {
  if (!typeFromAST(schema, parseInner(text, parseType, site))) damaged(`The type ${text} is not defined.`, site);
  return text;
}

/** `Book` for `[Book!]`. */
export function namedTypeIn(type: string): string {
  return type.replace(/\W/g, "");
}
