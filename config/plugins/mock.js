// Answers for a location that does not exist yet, with made-up values that fit its schema.
// `values` overrides them, by a type's name or by `Type.field`. The rest of the graph is real.
import { readFileSync } from "node:fs";
import { buildSchema, getNullableType, graphql, isAbstractType, isEnumType, isLeafType, isListType } from "graphql";

const SCALARS = { Int: 3, Float: 4.5, Boolean: true, ID: "1" };

/** @type {import("serger").PluginFactory<{ location: string, schema: string, values?: Record<string, unknown> }>} */
export default ({ location, schema: file, values = {} }) => {
  const schema = buildSchema(readFileSync(file, "utf8"), { assumeValid: true });

  function madeUp(given, name, count) {
    const type = getNullableType(given);
    if (isListType(type)) return Array.from({ length: count }, () => madeUp(type.ofType, name, 2));
    if (isAbstractType(type)) return { __typename: schema.getPossibleTypes(type)[0].name };
    if (isEnumType(type)) return values[type.name] ?? type.getValues()[0].name;
    return isLeafType(type) ? (values[type.name] ?? SCALARS[type.name] ?? `some ${name}`) : {};
  }

  // A join sends a list of keys, and needs one item for each.
  const fieldResolver = (_, args, __, { parentType, fieldName, returnType }) =>
    values[`${parentType}.${fieldName}`] ??
    madeUp(returnType, fieldName, Object.values(args).find(Array.isArray)?.length ?? 2);

  return {
    async onFetch(fetch) {
      if (fetch.location !== location) return;
      return { result: await graphql({ schema, source: fetch.query, variableValues: fetch.variables, fieldResolver }) };
    },
  };
};
