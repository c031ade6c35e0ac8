/** Compares two supergraphs as their clients see them, profile by profile. */
import { type GraphQLSchema, validate } from "graphql";
import { specifiedRules } from "../../base/graphql-versions.ts";
import { coordinatesUsedBy } from "../../operation/coordinates.ts";
import { withIncrementalDirectives } from "../../operation/incremental-directives.ts";
import { apiSchema } from "../../supergraph/api-schema.ts";
import type { Supergraph } from "../../supergraph/model.ts";
import { type ClientOperation, documentOf, type OperationPlace } from "../operations/client-operations.ts";
import type { ClientUse, UsageTotals } from "../usage/totals.ts";
import { accessChangesBetween } from "./access-changes.ts";
import { type Change, changesBetween, type Level } from "./changes.ts";
import { clientsUsing } from "./usage.ts";

/** `null` is the profile of a request that has none. */
export type Profile = string | null;

/** What is known of the clients. */
export interface Evidence {
  readonly operations: readonly ClientOperation[];
  readonly usage?: UsageTotals | undefined;
  /** Whether clients send nothing else. If they may, they are taken to use everything. */
  readonly isComplete: boolean;
}

export interface ReportedChange extends Omit<Change, "touches"> {
  /** Present if only some of the compared profiles see the change. */
  readonly profiles?: readonly Profile[];
  /** For a breaking change, the known operations that use what changed. Left out if others may too, and none is known. */
  readonly operations?: readonly OperationPlace[];
  /** For a breaking change, if there are usage records: the clients that have used what changed. */
  readonly clients?: readonly ClientUse[];
}

export interface InvalidOperation extends OperationPlace {
  /** If so, the change is not to blame, and the operation does not fail the check. */
  readonly wasInvalid: boolean;
  readonly errors: readonly string[];
}

export interface Comparison {
  /** Whether nothing breaks. */
  readonly ok: boolean;
  /** The worst first. */
  readonly changes: readonly ReportedChange[];
  readonly invalidOperations: readonly InvalidOperation[];
}

interface View {
  readonly profile: Profile;
  readonly before: GraphQLSchema;
  readonly after: GraphQLSchema;
  /** The operations that this profile's clients may be sending, each with what it uses. */
  readonly uses: Map<OperationPlace, ReadonlySet<string>>;
}

const ORDER: readonly Level[] = ["breaking", "dangerous", "safe"];

export async function compare(
  older: Supergraph,
  newer: Supergraph,
  profiles: readonly Profile[],
  { operations, usage, isComplete }: Evidence,
): Promise<Comparison> {
  const views = profiles.map(
    (profile): View => ({
      profile,
      before: apiSchema(older, profile ?? undefined),
      after: apiSchema(newer, profile ?? undefined),
      uses: new Map(),
    }),
  );
  const invalidOperations = operations.flatMap((operation) => tryOperation(operation, views));

  const found = new Map<
    string,
    { change: Omit<Change, "touches">; touches: Change["touches"]; seenBy: Set<Profile>; users: Set<OperationPlace> }
  >();
  for (const { profile, before, after, uses } of views) {
    const ofAccess = accessChangesBetween({ supergraph: older, api: before }, { supergraph: newer, api: after });
    for (const { touches, ...change } of [...(await changesBetween(before, after)), ...ofAccess]) {
      const id = JSON.stringify(change);
      const entry = found.get(id) ?? { change, touches, seenBy: new Set(), users: new Set() };
      found.set(id, entry);
      entry.seenBy.add(profile);
      if (change.level !== "breaking" || touches.length === 0) continue;
      for (const [place, used] of uses) if (touches.every((coordinate) => used.has(coordinate))) entry.users.add(place);
    }
  }
  const changes = [...found.values()]
    .map(
      ({ change, touches, seenBy, users }): ReportedChange => ({
        ...change,
        ...(seenBy.size < views.length && { profiles: [...seenBy] }),
        ...(change.level === "breaking" && (isComplete || users.size > 0) && { operations: [...users] }),
        ...(change.level === "breaking" && usage && { clients: clientsUsing(touches, usage) }),
      }),
    )
    .sort((a, b) => ORDER.indexOf(a.level) - ORDER.indexOf(b.level));
  return {
    ok: !changes.some(breaks) && invalidOperations.every(({ wasInvalid }) => wasInvalid),
    changes,
    invalidOperations,
  };
}

export function breaks({ level, operations, clients = [] }: ReportedChange): boolean {
  return level === "breaking" && (operations?.length !== 0 || clients.length > 0);
}

/** An operation belongs to the profiles in which it was valid. One that was valid in none may belong to any. */
function tryOperation(operation: ClientOperation, views: readonly View[]): InvalidOperation[] {
  const { place } = operation;
  const served = views.filter(({ before }) => errorsOf(operation, before).length === 0);
  const wasInvalid = served.length === 0;
  const candidates = wasInvalid ? views : served;
  for (const { uses, before } of candidates) uses.set(place, coordinatesUsedBy(operation, before).all);
  const failures = candidates.map(({ after }) => errorsOf(operation, after)).filter((errors) => errors.length > 0);
  const [errors] = failures;
  // One that only the new graph serves is a client that was written for it.
  return !errors || (wasInvalid && failures.length < views.length) ? [] : [{ ...place, wasInvalid, errors }];
}

function errorsOf(operation: ClientOperation, schema: GraphQLSchema): string[] {
  const root = operation.node.operation;
  // graphql finds nothing wrong with an operation whose root the schema lacks.
  if (!schema.getRootType(root)) return [`The graph has no ${root} root.`];
  return validate(withIncrementalDirectives(schema), documentOf(operation), specifiedRules).map(
    ({ message }) => message,
  );
}
