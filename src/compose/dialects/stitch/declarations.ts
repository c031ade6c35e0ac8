/** The resolvers that a location declares, by `@stitch` or in its configuration, and what each comes to. */
import { getNamedType, isAbstractType, isCompositeType, Kind } from "graphql";
import { print } from "../../../base/graphql-versions.ts";
import { parseFieldSet } from "../../../supergraph/field-set.ts";
import type { Resolver } from "../../../supergraph/model.ts";
import { type DiagnosticInit, listed, type Site } from "../../diagnostic.ts";
import { stitchName } from "../../directives/vocabulary.ts";
import type { StitchEntry } from "../../input.ts";
import {
  argumentOf,
  directivesOf,
  type FieldElement,
  type SourceSchema,
  siteOf,
  type TypeElement,
} from "../../source/source-schema.ts";
import { listDepth } from "../../source/type-nodes.ts";
import { lowerArguments } from "./arguments.ts";
import { type Key, type ParsedKey, parseKey, printKey } from "./key.ts";
import { InvalidSyntax } from "./syntax.ts";
import { parseTemplate, type Template } from "./template.ts";

export interface Declaration extends Omit<StitchEntry, "field"> {
  readonly coordinate: string;
  readonly site: Site;
  /** Missing where an entry names no field. */
  readonly field: FieldElement | undefined;
}

export interface Declared {
  readonly declaration: Declaration;
  readonly key: Key;
  readonly resolver: Resolver;
  /** The objects that it serves. */
  readonly types: readonly TypeElement[];
}

export function declarationsOf(source: SourceSchema): Declaration[] {
  const name = stitchName(source.input);
  const applied = source.elementsWith(name).flatMap((element) =>
    directivesOf(element, name).map((directive): Declaration => {
      // A value that is no string is kept in brackets, in which it neither parses nor names a type.
      const text = (argument: string): string | undefined => {
        const value = argumentOf(directive, argument);
        if (!value || value.kind === Kind.NULL) return undefined;
        return value.kind === Kind.STRING ? value.value : `<${print(value)}>`;
      };
      const field = element.is === "field" ? element : undefined;
      const site = siteOf(element, directive);
      return {
        coordinate: element.coordinate,
        site,
        field,
        key: text("key") ?? "",
        arguments: text("arguments"),
        typeName: text("typeName"),
      };
    }),
  );
  const configured = (source.input.stitch ?? []).map((entry): Declaration => {
    const field = source.types.get(source.roots.query)?.fields.get(entry.field);
    const site = field ? siteOf(field) : { location: source.name };
    return { ...entry, coordinate: `${source.roots.query}.${entry.field}`, site, field };
  });
  return [...applied, ...configured];
}

/** Yields what is wrong with a declaration, and returns its resolver if nothing is. */
export function* resolverOf(
  source: SourceSchema,
  declaration: Declaration,
): Generator<DiagnosticInit, Declared | undefined> {
  const { coordinate, site, field, typeName } = declaration;
  function* diagnostic(code: string, message: string): Generator<DiagnosticInit, undefined> {
    yield { code, message, coordinate, sites: [site] };
  }

  const called =
    field?.parent.name === source.roots.query ? source.schema.getQueryType()?.getFields()[field.name] : undefined;
  if (!field || !called) {
    return yield* diagnostic(
      "RESOLVER_INVALID_FIELD",
      `${coordinate} is no field of the query root in ${source.name}, so it cannot be a resolver. Declare the resolver on a field that is.`,
    );
  }
  const result = getNamedType(field.type);
  if (!isCompositeType(result)) {
    return yield* diagnostic(
      "RESOLVER_INVALID_FIELD",
      `${coordinate} returns ${field.type}, but a resolver returns an object, interface or union. Declare the resolver on a field that does.`,
    );
  }
  const possible = (isAbstractType(result) ? source.schema.getPossibleTypes(result) : [result]).map(({ name }) => name);
  if (typeName !== undefined && !possible.includes(typeName)) {
    return yield* diagnostic(
      "RESOLVER_INVALID_TYPE_NAME",
      `${coordinate} never returns an object of type ${typeName}. Remove typeName, or set it to ${listed(possible, "or") || "a type that it returns"}.`,
    );
  }

  let parsed = parseKey(declaration.key);
  if (!(parsed instanceof InvalidSyntax) && parsed.argument && declaration.arguments !== undefined) {
    parsed = new InvalidSyntax("It has an alias beside a template.");
  }
  if (parsed instanceof InvalidSyntax) {
    return yield* diagnostic(
      "KEY_INVALID_SYNTAX",
      `The key ${JSON.stringify(declaration.key)} of ${coordinate} cannot be read. ${parsed.reason} Write plain fields, as in "id owner { id }".`,
    );
  }
  const { key } = parsed;
  const template =
    declaration.arguments === undefined ? inferTemplate(parsed, field) : parseTemplate(declaration.arguments);
  if (!template) {
    return yield* diagnostic(
      "RESOLVER_ARGUMENT_NOT_INFERRED",
      `It is not clear which argument of ${coordinate} takes the key "${printKey(key)}". Say so with a template, as in arguments: "id: $.id".`,
    );
  }
  if (template instanceof InvalidSyntax) {
    return yield* diagnostic(
      "RESOLVER_INVALID_ARGUMENTS",
      `The template of ${coordinate} cannot be read. ${template.reason} Write it as in "id: $.id, kind: BOOK".`,
    );
  }

  const reasons: string[] = [];
  const lowered = lowerArguments(template, coordinate, called.args, { schema: source.schema, key, reasons });
  const depth = listDepth(field.node.type);
  if (reasons.length === 0 && lowered.arguments.length === 0 && depth === 0)
    reasons.push("Nothing of the key is inserted. Insert it, as in id: $.id.");
  for (const reason of reasons)
    yield* diagnostic("RESOLVER_INVALID_ARGUMENTS", `The arguments of the resolver ${coordinate} are wrong. ${reason}`);
  if (reasons.length > 0) return undefined;

  const lists = lowered.arguments.filter(({ type }) => type.startsWith("["));
  if (depth === 0 ? lists.length > 0 : depth > 1 || lists.length === 0 || lists.length < lowered.arguments.length) {
    const taken = listed(lowered.arguments.map(({ name, type }) => `${name}: ${type}`)) || "no argument";
    return yield* diagnostic(
      "RESOLVER_LIST_MISMATCH",
      `${coordinate} takes its key in ${taken}, and returns ${field.type}. Take one key and return one object, or take lists of keys and return one list.`,
    );
  }
  const resolver = {
    path: [field.name],
    list: depth > 0,
    key: parseFieldSet(printKey(key)),
    pieced: false,
    ...lowered,
  };
  const types = (typeName === undefined ? possible : [typeName]).flatMap((name) => source.types.get(name) ?? []);
  return { declaration, key, resolver, types };
}

function inferTemplate({ key, argument }: ParsedKey, field: FieldElement): Template | undefined {
  const [only] = key;
  if (!only || key.size > 1 || only[1].size > 0) return undefined;
  const [leaf] = only;
  const names = [...field.arguments.keys()];
  const name = argument ?? (names.length === 1 ? names[0] : names.find((candidate) => candidate === leaf));
  return name === undefined ? undefined : new Map([[name, { kind: "insertion", path: [leaf] }]]);
}
