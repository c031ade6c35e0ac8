/**
 * Lowers connectors to the model. A root field provides what its connectors select, and a connector that finds entities
 * is a resolver that gives what it selects. `given-fields.ts` then makes all else of the location unreadable.
 */
import { type GraphQLNamedType, getNamedType, isLeafType, Kind } from "graphql";
import { append } from "../../base/append.ts";
import { anyOf, makesPath, type ResultShape } from "../../mapping/shape.ts";
import { entitiesResolver } from "../entities.ts";
import { parseFieldSet } from "../field-set.ts";
import type { FieldSet, Resolver } from "../model.ts";
import type { Connector, RestService } from "./connector.ts";
import type { ConnectorFault } from "./directives.ts";
import { type ConnectorKey, keyOf, printPaths } from "./keys.ts";
import { fieldsOf, type ParsedConnector, type ParsedService } from "./read.ts";

export interface LoweredConnectors {
  readonly service: RestService;
  /** By type. */
  readonly resolvers: ReadonlyMap<string, readonly Resolver[]>;
  /** By the coordinate of a root field. */
  readonly provides: ReadonlyMap<string, FieldSet>;
  readonly faults: readonly ConnectorFault[];
}

/** `requiresOf` gives what `@requires` asks for a field. That joins `$this`, and may be null where a key may not. */
export function lowerConnectors(
  { version, sources, inputs, connectors: parsed }: ParsedService,
  requiresOf: (type: string, field: string) => FieldSet | undefined,
): LoweredConnectors {
  const faults: ConnectorFault[] = [];
  const keys = new Map(parsed.map((one) => [one, keyOf(one, faults)]));
  const entities = new Set(parsed.filter((one) => keys.get(one)).map(entityOf));
  const selected = new Map<string, string[]>();
  const resolvers = new Map<string, Resolver[]>();

  const connectors = parsed.map((one, index): Connector => {
    const { connector, given, parent, field } = one;
    const key = keys.get(one);
    const fields = fieldsSelected(one, entities);
    if (connector.root && fields) append(selected, `${parent.name}.${connector.field}`, fields);
    const isOfField = field && !connector.root;
    if (!key) return connector;

    const required = isOfField ? requiresOf(parent.name, field.name) : undefined;
    const keyText = printPaths(key.paths.filter(([name]) => !required?.selections.some(isNamed(name))));
    // An entity keeps the key that it was found by, from which other joins can go on.
    const gives = isOfField ? `${field.name}${fields && ` { ${fields} }`}` : `${fields} ${keyText}`;
    const resolver = `_${index}_${parent.name}${field ? `_${field.name}` : ""}`;
    const lowered = { ...entitiesResolver(parseFieldSet(keyText)), path: [resolver], gives: parseFieldSet(gives) };
    // A relation takes the first resolver that has its key, and wants more than one field.
    const type = entityOf(one).name;
    resolvers.set(
      type,
      isOfField ? [...(resolvers.get(type) ?? []), lowered] : [lowered, ...(resolvers.get(type) ?? [])],
    );
    if (key.variable !== "batch") return { ...connector, resolver };
    faults.push(...batchFaults(one, key));
    return { ...connector, resolver, batch: { key: keyText, maxSize: given.batch?.maxSize } };
  });

  const provides = new Map([...selected].map(([coordinate, sets]) => [coordinate, parseFieldSet(sets.join(" "))]));
  return { service: { version, sources, connectors, inputs }, resolvers, provides, faults };
}

const entityOf = ({ connector, parent, result }: ParsedConnector): GraphQLNamedType =>
  connector.root ? result : parent;

const isNamed =
  (name: string | undefined) =>
  (node: FieldSet["selections"][number]): boolean =>
    node.kind === Kind.FIELD && node.name.value === name;

/**
 * What a connector's selection gives, as a field set. An entity has just what is selected at its place, since another
 * connector can give the rest. Any other type has what the selection names for it anywhere, as with Apollo's router.
 */
function fieldsSelected({ result, selection }: ParsedConnector, entities: ReadonlySet<GraphQLNamedType>): string {
  const byType = new Map<GraphQLNamedType, ResultShape[]>();
  const gather = (shape: ResultShape, type: GraphQLNamedType): void => {
    append(byType, type, shape);
    for (const member of membersOf(shape, type)) gather(member.shape, member.type);
  };
  const print = (own: ResultShape, type: GraphQLNamedType, above: readonly GraphQLNamedType[]): string => {
    const shape = entities.has(type) || above.includes(type) ? own : anyOf(byType.get(type) ?? []);
    const fields = membersOf(shape, type).map((member) =>
      isLeafType(member.type)
        ? member.name
        : `${member.name} { ${print(member.shape, member.type, [...above, type]) || "__typename"} }`,
    );
    return fields.join(" ");
  };
  const whole = anyOf(selection.shapes);
  gather(whole, result);
  return print(whole, result, []);
}

function membersOf({ members }: ResultShape, parent: GraphQLNamedType) {
  return [...(members ?? [])].flatMap(([name, { shape }]) => {
    const field = fieldsOf(parent)[name];
    return field ? { name, shape, type: getNamedType(field.type) } : [];
  });
}

function* batchFaults({ use, given, selection }: ParsedConnector, { paths }: ConnectorKey): Iterable<ConnectorFault> {
  for (const path of paths) {
    if (makesPath(anyOf(selection.shapes), path)) continue;
    const message = `The results of a batch are matched by their key, so its selection must give ${path.join(".")}.`;
    yield selection.faultAt(0, "CONNECTOR_INVALID_KEY", message);
  }
  if ((given.batch?.maxSize ?? 1) < 1)
    yield { code: "CONNECTOR_INVALID", message: "maxSize must be at least 1.", use, path: ["batch", "maxSize"] };
}
