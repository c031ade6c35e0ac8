/** What differs between two API schemas, and what each difference means for clients. */
import { ChangeType, CriticalityLevel, type Change as Difference, diff } from "@graphql-inspector/core";
import {
  type GraphQLArgument,
  type GraphQLInputField,
  type GraphQLSchema,
  isInputObjectType,
  isInterfaceType,
  isNonNullType,
  isObjectType,
} from "graphql";
import { IN_OPERATIONS } from "../../supergraph/syntax.ts";

export type Level = "breaking" | "dangerous" | "safe";

export interface Change {
  readonly level: Level;
  readonly code: string;
  readonly message: string;
  readonly coordinate?: string;
  /** The change touches an operation that uses all of these coordinates. */
  readonly touches: readonly string[];
}

const LEVELS: Readonly<Record<CriticalityLevel, Level>> = {
  [CriticalityLevel.Breaking]: "breaking",
  [CriticalityLevel.Dangerous]: "dangerous",
  [CriticalityLevel.NonBreaking]: "safe",
};

export async function changesBetween(before: GraphQLSchema, after: GraphQLSchema): Promise<Change[]> {
  const differences = (await diff(before, after)).filter((difference) => concernsClients(difference, before, after));
  const additions = new Map<string, Difference>();
  for (const difference of differences) {
    if (ADDITIONS.has(difference.type) && difference.path) additions.set(difference.path, difference);
  }
  // All that a new element holds is new, and not worth a line each.
  const isWithinAddition = (difference: Difference): boolean => {
    const steps = difference.path?.split(".") ?? [];
    return steps.some((_, index) => (additions.get(steps.slice(0, index + 1).join(".")) ?? difference) !== difference);
  };
  return differences
    .filter((difference) => !isWithinAddition(difference))
    .map((difference) => changeOf(difference, before, after));
}

const ADDITIONS: ReadonlySet<string> = new Set([
  ChangeType.TypeAdded,
  ChangeType.FieldAdded,
  ChangeType.FieldArgumentAdded,
  ChangeType.InputFieldAdded,
  ChangeType.EnumValueAdded,
  ChangeType.DirectiveAdded,
]);

/** Introspection shows no applied directive but `@oneOf`, and operations cannot use a directive meant for schemas. */
function concernsClients({ type, path = "" }: Difference, ...schemas: GraphQLSchema[]): boolean {
  if (type.startsWith("DIRECTIVE_USAGE_")) return path.endsWith(".@oneOf");
  const directive = /^@(\w+)/.exec(path)?.[1];
  if (!directive) return true;
  return schemas.some((schema) => schema.getDirective(directive)?.locations.some((place) => IN_OPERATIONS.has(place)));
}

function changeOf(
  { type, path, message, criticality, meta }: Difference,
  before: GraphQLSchema,
  after: GraphQLSchema,
): Change {
  const steps = path?.split(".").filter((step, index) => index === 0 || !step.startsWith("@")) ?? [];
  const argument: string | undefined =
    steps.length === (path?.startsWith("@") ? 2 : 3) ? steps.at(-1) : meta.addedDirectiveArgumentName;
  const owner = steps.slice(0, path?.startsWith("@") ? 1 : 2).join(".");
  const coordinate = argument ? `${owner}(${argument}:)` : owner;
  const change = { level: LEVELS[criticality.level], code: type, message, ...(coordinate && { coordinate }) };
  if (!coordinate) return { ...change, touches: [] };

  // Requiring an input breaks the operations that never mention it, even if it only lost its default.
  if (isRequired(after, coordinate) && !isRequired(before, coordinate) && !/DESCRIPTION/.test(type)) {
    return { ...change, level: "breaking", touches: [argument ? owner : (steps[0] ?? owner)] };
  }
  if (type === ChangeType.DirectiveUsageInputObjectAdded)
    return { ...change, level: "breaking", touches: [coordinate] };
  const partner: unknown = meta.removedUnionMemberTypeName ?? meta.removedInterfaceName;
  return { ...change, touches: typeof partner === "string" ? [coordinate, partner] : [coordinate] };
}

function isRequired(schema: GraphQLSchema, coordinate: string): boolean {
  const input = inputAt(schema, coordinate);
  return input !== undefined && isNonNullType(input.type) && input.defaultValue === undefined;
}

function inputAt(schema: GraphQLSchema, coordinate: string): GraphQLArgument | GraphQLInputField | undefined {
  const [first = "", second = "", third] = coordinate.match(/\w+/g) ?? [];
  if (coordinate.startsWith("@")) return schema.getDirective(first)?.args.find(({ name }) => name === second);
  const type = schema.getType(first);
  if (isInputObjectType(type)) return type.getFields()[second];
  return isObjectType(type) || isInterfaceType(type)
    ? type.getFields()[second]?.args.find(({ name }) => name === third)
    : undefined;
}
