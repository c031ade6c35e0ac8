/** Compares two supergraphs as their clients see them, profile by profile. */
import { type GraphQLSchema, Kind, validate } from "graphql";
import { apiSchema } from "../../supergraph/api-schema.ts";
import type { Supergraph } from "../../supergraph/model.ts";
import { type Change, changesBetween, type Level } from "./changes.ts";
import { type ClientOperation, coordinatesUsedBy } from "./operations.ts";

/** `null` is the profile of a request that has none. */
export type Profile = string | null;
export type OperationPlace = Omit<ClientOperation, "document">;

export interface ReportedChange extends Omit<Change, "touches"> {
  /** Present if only some of the compared profiles see the change. */
  readonly profiles?: readonly Profile[];
  /** For a breaking change, if operations were given: those that use what changed. */
  readonly operations?: readonly OperationPlace[];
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

/** Without `operations`, clients are taken to use everything. */
export async function compare(
  older: Supergraph,
  newer: Supergraph,
  profiles: readonly Profile[],
  operations?: readonly ClientOperation[],
): Promise<Comparison> {
  const views = profiles.map(
    (profile): View => ({
      profile,
      before: apiSchema(older, profile ?? undefined),
      after: apiSchema(newer, profile ?? undefined),
      uses: new Map(),
    }),
  );
  const invalidOperations = (operations ?? []).flatMap((operation) => tryOperation(operation, views));

  const found = new Map<
    string,
    { change: Omit<Change, "touches">; seenBy: Set<Profile>; users: Set<OperationPlace> }
  >();
  for (const { profile, before, after, uses } of views) {
    for (const { touches, ...change } of await changesBetween(before, after)) {
      const id = JSON.stringify(change);
      const entry = found.get(id) ?? { change, seenBy: new Set(), users: new Set() };
      found.set(id, entry);
      entry.seenBy.add(profile);
      if (change.level !== "breaking" || touches.length === 0) continue;
      for (const [place, used] of uses) if (touches.every((coordinate) => used.has(coordinate))) entry.users.add(place);
    }
  }
  const changes = [...found.values()]
    .map(
      ({ change, seenBy, users }): ReportedChange => ({
        ...change,
        ...(seenBy.size < views.length && { profiles: [...seenBy] }),
        ...(operations && change.level === "breaking" && { operations: [...users] }),
      }),
    )
    .sort((a, b) => ORDER.indexOf(a.level) - ORDER.indexOf(b.level));
  return {
    ok: !changes.some(breaks) && invalidOperations.every(({ wasInvalid }) => wasInvalid),
    changes,
    invalidOperations,
  };
}

export function breaks({ level, operations }: ReportedChange): boolean {
  return level === "breaking" && operations?.length !== 0;
}

/** An operation belongs to the profiles in which it was valid. One that was valid in none may belong to any. */
function tryOperation({ document, ...place }: ClientOperation, views: readonly View[]): InvalidOperation[] {
  const served = views.filter(({ before }) => errorsOf(document, before).length === 0);
  const wasInvalid = served.length === 0;
  const candidates = wasInvalid ? views : served;
  for (const { uses, before } of candidates) uses.set(place, coordinatesUsedBy(document, before));
  const failures = candidates.map(({ after }) => errorsOf(document, after)).filter((errors) => errors.length > 0);
  const [errors] = failures;
  // One that only the new graph serves is a client that was written for it.
  return !errors || (wasInvalid && failures.length < views.length) ? [] : [{ ...place, wasInvalid, errors }];
}

function errorsOf(document: ClientOperation["document"], schema: GraphQLSchema): string[] {
  const [first] = document.definitions;
  // graphql finds nothing wrong with an operation whose root the schema lacks.
  if (first?.kind === Kind.OPERATION_DEFINITION && !schema.getRootType(first.operation))
    return [`The graph has no ${first.operation} root.`];
  return validate(schema, document).map(({ message }) => message);
}
