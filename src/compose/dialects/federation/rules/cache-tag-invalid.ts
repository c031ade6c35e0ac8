import { type GraphQLType, getNamedType, getNullableType, isLeafType } from "graphql";
import { type Placeholder, parseTagFormat } from "../../../../supergraph/cache-tags.ts";
import type { DiagnosticInit } from "../../../diagnostic.ts";
import { type FieldSetField, fieldSetUses } from "../../../source/field-set-uses.ts";
import {
  directivesOf,
  type FieldElement,
  type InputElement,
  type SourceSchema,
  siteOf,
  stringArgument,
  type TypeElement,
} from "../../../source/source-schema.ts";
import { isResolvable } from "../ownership.ts";
import { CACHE_TAG } from "../vocabulary.ts";

/**
 * A `@cacheTag` stands on a root query field and reads its `$args`, or on an entity and reads a `$key` field that all
 * of its keys have. Any other would never tag an entry, and an invalidation would miss that in silence.
 */
export function* cacheTagInvalid(source: SourceSchema): Iterable<DiagnosticInit> {
  for (const element of [...source.typesWith(CACHE_TAG), ...source.fieldsWith(CACHE_TAG)]) {
    for (const use of directivesOf(element, CACHE_TAG)) {
      const format = stringArgument(use, "format") ?? "";
      const fault = element.is === "type" ? faultOnType(element, format) : faultOnField(element, format);
      if (!fault) continue;
      const { coordinate } = element;
      const message = `The @cacheTag of ${coordinate} ${fault}`;
      yield { code: "CACHE_TAG_INVALID", message, coordinate, sites: [siteOf(element, use)] };
    }
  }
}

function faultOnType(type: TypeElement, format: string): string | undefined {
  const keys = fieldSetUses(type.source, "key").filter((use) => use.element === type && isResolvable(use));
  if (keys.length === 0) return "is on no entity that this location resolves. Add a @key, or tag a root field.";
  const isInAll = (path: readonly string[]): boolean =>
    keys.every(({ selected }) => selected.some((one) => pathOf(one) === path.join(".") && isScalar(one.field.type)));
  return faultInFormat(format, "key", isInAll, "a scalar or enum that every @key of the type selects");
}

function faultOnField(field: FieldElement, format: string): string | undefined {
  const { source } = field;
  if (field.parent.name !== source.roots.query) return "is on no root query field. Tag its entity, or a root field.";
  const isArgument = (path: readonly string[]): boolean => {
    let members: ReadonlyMap<string, InputElement> | undefined = field.arguments;
    let member: InputElement | undefined;
    for (const name of path) {
      member = members?.get(name);
      members = member && source.types.get(getNamedType(member.type).name)?.inputFields;
    }
    return member !== undefined && isScalar(member.type);
  };
  return faultInFormat(format, "args", isArgument, "a scalar or enum among the field's arguments");
}

function faultInFormat(
  format: string,
  allowed: Placeholder["of"],
  exists: (path: readonly string[]) => boolean,
  wanted: string,
): string | undefined {
  const pieces = parseTagFormat(format);
  if (!pieces) return `has a brace that belongs to no placeholder. Write one as {$${allowed}.name}.`;
  const wrong = pieces
    .filter((piece) => typeof piece !== "string")
    .find(({ of, path }) => of !== allowed || !exists(path));
  return wrong && `reads $${[wrong.of, ...wrong.path].join(".")}. Read from $${allowed} ${wanted}.`;
}

const pathOf = ({ field, above }: FieldSetField): string => (above ? `${pathOf(above)}.${field.name}` : field.name);

const isScalar = (type: GraphQLType): boolean => isLeafType(getNullableType(type));
