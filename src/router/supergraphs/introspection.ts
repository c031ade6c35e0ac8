/** Turns an introspection result into SDL, where graphql's own way would fail or change its meaning too. */
import { GraphQLSchema, type IntrospectionQuery, Kind, parseConstValue, printSchema } from "graphql";
import { buildClientSchema, parse, print } from "../../base/graphql-versions.ts";
import { isRecord } from "../../base/records.ts";
import { mapElements } from "../../supergraph/elements.ts";

export function introspectionToSdl(data: unknown): string {
  if (!isRecord(data) || !isRecord(data.__schema)) throw new Error("it has no __schema.");
  // buildClientSchema checks the rest of the shape, and throws where it is wrong.
  const result = data as unknown as IntrospectionQuery;
  const schema = buildClientSchema(result);
  try {
    return hasUnusualNumber(result) ? withDefaultsAsGiven(result) : printRoots(schema);
  } catch {
    // graphql cannot print an object or a list as the default of a custom scalar.
    return withDefaultsAsGiven(result);
  }
}

/** Without a schema definition, an ordinary type named Subscription would read as a root. A description forces one. */
function printRoots(schema: GraphQLSchema): string {
  const isAmbiguous =
    schema.getType("Mutation") !== (schema.getMutationType() ?? undefined) ||
    schema.getType("Subscription") !== (schema.getSubscriptionType() ?? undefined);
  return printSchema(
    isAmbiguous ? new GraphQLSchema({ ...schema.toConfig(), description: schema.description ?? "" }) : schema,
  );
}

/** Whether a default has a number that would come back from a double with other digits. */
function hasUnusualNumber(result: IntrospectionQuery): boolean {
  const numbers = [...defaultsIn(result).values()].flatMap((text) => text?.match(/\d[\d.eE+-]*/g) ?? []);
  return numbers.some((number) => String(Number(number)) !== number);
}

function defaultsIn(result: IntrospectionQuery): Map<string, string | null | undefined> {
  const defaults = new Map<string, string | null | undefined>();
  const { types, directives = [] } = result.__schema;
  for (const type of types) {
    for (const { name, defaultValue } of type.kind === "INPUT_OBJECT" ? type.inputFields : [])
      defaults.set(`${type.name}.${name}`, defaultValue);
    for (const field of type.kind === "OBJECT" || type.kind === "INTERFACE" ? type.fields : []) {
      for (const { name, defaultValue } of field.args)
        defaults.set(`${type.name}.${field.name}(${name}:)`, defaultValue);
    }
  }
  for (const directive of directives) {
    for (const { name, defaultValue } of directive.args) defaults.set(`@${directive.name}(${name}:)`, defaultValue);
  }
  return defaults;
}

function withDefaultsAsGiven(result: IntrospectionQuery): string {
  const defaults = defaultsIn(result);
  const bare = JSON.parse(JSON.stringify(result, (key, value) => (key === "defaultValue" ? null : value)));
  const document = mapElements(parse(printRoots(buildClientSchema(bare))), (node, coordinate) => {
    const given = defaults.get(coordinate);
    return given && node.kind === Kind.INPUT_VALUE_DEFINITION
      ? { ...node, defaultValue: parseConstValue(given) }
      : node;
  });
  return print(document);
}
