/** What a planner is asked, and what it answers. Both are plain data, so a planner may be in another thread. */
import type { GraphQLFormattedError } from "graphql";
import type { CostLimit } from "../operation/cost-terms.ts";
import type { AccessRule } from "../supergraph/model.ts";
import type { Plan } from "./plan.ts";
import type { UsageWanted } from "./usage.ts";

export interface PlanLimits {
  readonly depth: number;
  readonly tokens: number;
  /** In milliseconds. */
  readonly planTime: number;
  /** Left out, it is allowed. */
  readonly introspection?: boolean | undefined;
  /** Left out, costs are not worked out. */
  readonly cost?: CostLimit | undefined;
  /** How many items a list is taken to have where nothing says. */
  readonly listSize?: number | undefined;
  readonly usage?: UsageWanted | undefined;
}

export const DEFAULT_LIMITS: PlanLimits = { depth: 64, tokens: 100_000, planTime: 5000 };

export type Job = PlanJob | IntrospectionJob | LocateJob;

export interface PlanJob extends VariantValues {
  readonly kind: "plan";
  readonly query: string;
  readonly operationName?: string | undefined;
  /** Plans for every document with this one's template. See src/operation/template.ts. */
  readonly liftLiterals?: true | undefined;
  /** Trusts the document to be valid. The limits still hold. */
  readonly skipValidation?: true | undefined;
  readonly profile?: string | undefined;
}

export interface IntrospectionJob {
  readonly kind: "introspect";
  /** The JSON of a GraphQL request. */
  readonly body: string;
  readonly profile?: string | undefined;
}

/** Asks which locations resolve each field that a profile sees. */
export interface LocateJob {
  readonly kind: "locate";
  readonly profile?: string | undefined;
}

/** What an operation's plan depends on, beside its text. */
export interface VariantConditions {
  /** The variables of its `@skip` and `@include`. */
  readonly conditions: readonly string[];
  /** The override labels that may move one of its fields. */
  readonly labels: readonly string[];
  /** The access rules that guard one of its fields. */
  readonly rules: readonly AccessRule[];
  /** Whether it has a `@defer`. */
  readonly defers: boolean;
}

/** How one request sets them. */
export interface VariantValues {
  readonly variables: Readonly<Record<string, unknown>>;
  /** Those that are on. */
  readonly labels: readonly string[];
  /** The client's, if it is authenticated. */
  readonly scopes?: readonly string[] | undefined;
  /** Those that plugins have granted. */
  readonly policies?: readonly string[] | undefined;
  /** Whether the client takes a reply in parts. */
  readonly incremental?: boolean | undefined;
}

export type PlanResult = Planned | Refused;

export interface Planned {
  /** The document key: equal for texts of one operation, in one profile, that differ only in white space and comments. */
  readonly digest: string;
  readonly variantConditions: VariantConditions;
  readonly variant: string;
  readonly plan: Plan;
}

/** `invalid` is the request's fault. `overloaded`, `timeout` and `internal` are the planner's queue, time and bugs. */
type RefusalKind = "invalid" | "overloaded" | "timeout" | "internal";

export interface Refused {
  readonly refused: RefusalKind;
  readonly errors: readonly GraphQLFormattedError[];
  /** Whether every request with this text would be refused so, whatever its variables. */
  readonly lasting: boolean;
}

/** Tells an operation's plans apart. */
export function variantOf(variantConditions: VariantConditions, values: VariantValues): string {
  const { variables, labels, incremental } = values;
  let variant = "";
  for (const name of variantConditions.conditions)
    variant += variables[name] === true ? "t" : variables[name] === false ? "f" : "-";
  for (const label of variantConditions.labels) variant += labels.includes(label) ? "1" : "0";
  for (const rule of variantConditions.rules) variant += passes(rule, values) ? "y" : "n";
  return variantConditions.defers ? variant + (incremental ? "p" : "w") : variant;
}

export function passes({ needs, anyOf }: AccessRule, { scopes, policies }: VariantValues): boolean {
  const held = needs === "scopes" ? scopes : (policies ?? []);
  return held !== undefined && anyOf.some((needed) => needed.every((name) => held.includes(name)));
}

export function refusal(refused: RefusalKind, code: string, message: string): string {
  return JSON.stringify({ refused, errors: [{ message, extensions: { code } }], lasting: false } satisfies Refused);
}

export const ABANDONED = refusal(
  "overloaded",
  "REQUEST_CANCELLED",
  "The operation was cancelled before it was planned.",
);

/** Tells without parsing. Caches keep no refusal: it may be for lack of time or room, and is cheap to make again. */
export const isRefusal = (result: string): boolean => result.startsWith('{"refused"');
