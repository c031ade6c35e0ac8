/**
 * A front's own cache. Its first level maps a request's text to what the operation's plan depends on, and its second
 * maps that operation and the setting of its variant conditions to the prepared plan. Both share one bound in bytes.
 *
 * An operation gets there only when it comes a second time. Until then just its plan's JSON is kept, apart. So a flood
 * of new operations pushes out no known one, and leaves the garbage collector a string each, not a thousand objects.
 */
import { hash } from "node:crypto";
import { LRUCache } from "lru-cache";
import { fromBytes, toBytes } from "../../base/bytes.ts";
import { RETRY_SOON, RequestError } from "../../base/errors.ts";
import type { OperationContext } from "../../contracts/operation-context.ts";
import type { Planner } from "../../contracts/planner.ts";
import { preparePlan } from "../../execute/prepare.ts";
import type { Refused } from "../../plan/jobs.ts";
import {
  type PlanJob,
  type PlanResult,
  type VariantConditions,
  type VariantValues,
  variantOf,
} from "../../plan/jobs.ts";
import { shareOf } from "../../supergraph/labels.ts";
import type { PlanOrError } from "../stage.ts";

interface KnownDocument {
  readonly digest: string;
  readonly variantConditions: VariantConditions;
  /** What planned it, which a reload plans again. */
  readonly job: PlanJob;
  uses: number;
}

/** What a planner said to a job. */
interface Answer {
  readonly job: PlanJob;
  readonly json: string;
}

/** In bytes. */
interface Sizes {
  /** The most that the plans may take. */
  readonly cacheSize?: number | undefined;
  /** The most that one reply may have. */
  readonly replySize?: number | undefined;
}

/** The share of the cache that is for operations seen once. */
const ONCE_SHARE = 0.25;
const MOST_USED = 200;
export const DEFAULT_CACHE_BYTES = 32 << 20;
/** About how many bytes a prepared plan takes for each of its JSON, and what any entry takes. */
const PREPARED_BYTES = 4;
const ENTRY_BYTES = 512;
const NO_VARIABLES: VariantValues["variables"] = {};
const NO_LABELS: VariantValues["labels"] = [];

export class PlanCache {
  readonly #planner: Planner;
  readonly #entries: LRUCache<string, KnownDocument | PlanOrError>;
  readonly #seenOnce: LRUCache<string, Answer>;
  readonly #replySize: number | undefined;
  /** Concurrent misses for one operation plan once. */
  readonly #pending = new Map<string, Promise<Learned>>();

  constructor(planner: Planner, { cacheSize = DEFAULT_CACHE_BYTES, replySize }: Sizes = {}) {
    this.#planner = planner;
    this.#replySize = replySize;
    this.#entries = new LRUCache({ maxSize: Math.ceil(cacheSize * (1 - ONCE_SHARE)) });
    this.#seenOnce = new LRUCache({
      maxSize: Math.ceil(cacheSize * ONCE_SHARE),
      sizeCalculation: ({ job, json }) => ENTRY_BYTES + job.query.length + json.length,
    });
  }

  /** Gives no promise for an operation that is known. */
  find(context: OperationContext): PlanOrError | Promise<PlanOrError> {
    const { query = "", operationName, profile, request } = context;
    const key = keyOf(query, operationName, profile, request.host?.validate === false);
    const entry = this.#entries.get(key);
    if (entry && "digest" in entry) return this.#variant(key, entry, context);
    if (entry) return entry;
    const answer = this.#seenOnce.get(key);
    if (answer) {
      const learned = this.#adopt(key, answer, true);
      return learned.document ? this.#variant(key, learned.document, context, learned) : learned.lookup;
    }
    // Any boolean may turn out to be a condition.
    const job = jobOf(context, [...(context.variables?.keys() ?? [])], NO_LABELS);
    return this.#plan(key, key, job, false, context).then(async (learned) => {
      if (learned.document) return this.#variant(key, learned.document, context, learned);
      // Another request's variables may be what was refused.
      return learned.lasting || learned.job === job
        ? learned.lookup
        : (await this.#learn(key, job, true, context)).lookup;
    });
  }

  /** What to plan first for another supergraph. */
  mostUsed(count = MOST_USED): PlanJob[] {
    const documents = [...this.#entries.values()].filter((entry) => "digest" in entry);
    return [...documents.sort((a, b) => b.uses - a.uses), ...this.#seenOnce.values()]
      .slice(0, count)
      .map(({ job }) => job);
  }

  /** Gives the refusal that every request for it would get, if there is one. */
  async warm(job: PlanJob): Promise<RequestError | undefined> {
    const key = keyOf(
      toBytes(job.query),
      job.operationName && toBytes(job.operationName),
      job.profile,
      job.skipValidation === true,
    );
    const { lookup, lasting } = await this.#plan(key, key, job, true);
    return lasting && lookup instanceof RequestError ? lookup : undefined;
  }

  #variant(
    key: string,
    document: KnownDocument,
    context: OperationContext,
    learned?: Learned,
  ): PlanOrError | Promise<PlanOrError> {
    const { digest, variantConditions } = document;
    const { scopes } = context;
    const variables = booleansOf(context, variantConditions.conditions);
    const incremental = context.capabilities.parts;
    document.uses++;
    const labels =
      variantConditions.labels.length === 0
        ? NO_LABELS
        : variantConditions.labels.filter((label) => Math.random() < shareOf(label));
    const planKey = digest + variantOf(variantConditions, { variables, labels, scopes, incremental });
    const plan = planKey === learned?.planKey ? learned.lookup : this.#entries.get(planKey);
    if (plan && !("digest" in plan)) return plan;
    // With a second variant, the first has stopped waiting too.
    const first = this.#seenOnce.peek(key);
    if (first) this.#adopt(key, first, true);
    const job = jobOf(context, variantConditions.conditions, labels);
    return this.#plan(planKey, key, job, true, context).then(({ lookup }) => lookup);
  }

  #plan(what: string, key: string, job: PlanJob, keep: boolean, context?: OperationContext): Promise<Learned> {
    let pending = this.#pending.get(what);
    if (!pending) {
      pending = this.#learn(key, job, keep, context).finally(() => this.#pending.delete(what));
      this.#pending.set(what, pending);
    }
    return pending;
  }

  async #learn(key: string, job: PlanJob, keep: boolean, context?: OperationContext): Promise<Learned> {
    return this.#adopt(key, { job, json: await this.#planner.run(job, context) }, keep);
  }

  #adopt(key: string, answer: Answer, wanted: boolean): Learned {
    const { job, json } = answer;
    const result: PlanResult = JSON.parse(json);
    // An answer that is too large to wait there is kept at once, or it would be planned for ever.
    const waits = !wanted && ("plan" in result || result.lasting) && this.#seenOnce.set(key, answer).has(key);
    const keep = !waits;
    if (keep && this.#seenOnce.peek(key) === answer) this.#seenOnce.delete(key);
    if ("refused" in result) {
      const lookup = refusalOf(result);
      // A small Buffer keeps a whole slab of Node's pool alive.
      if (keep && result.lasting) this.#entries.set(key, lookup, { size: lookup.body.length + Buffer.poolSize });
      return { job, lookup, lasting: result.refused !== "invalid" || result.lasting };
    }
    const { digest, variantConditions, variant, plan } = result;
    const planKey = digest + variant;
    const [knownDocument, knownPlan] = [this.#entries.get(key), this.#entries.get(planKey)];
    const document =
      knownDocument && "digest" in knownDocument ? knownDocument : { digest, variantConditions, job, uses: 0 };
    const lookup = knownPlan && !("digest" in knownPlan) ? knownPlan : preparePlan(plan, this.#replySize);
    if (keep && !knownDocument) this.#entries.set(key, document, { size: ENTRY_BYTES + job.query.length });
    if (keep && !knownPlan) this.#entries.set(planKey, lookup, { size: ENTRY_BYTES + json.length * PREPARED_BYTES });
    return { job, lookup, lasting: true, document, planKey };
  }
}

const STATUSES = { invalid: undefined, overloaded: 503, timeout: 504, internal: 500 };

function refusalOf({ refused, errors }: Refused): RequestError {
  return new RequestError(STATUSES[refused], errors, refused === "overloaded" ? RETRY_SOON : []);
}

/** What one job brought. It serves those who waited for it even if it is too large to keep. */
interface Learned {
  readonly job: PlanJob;
  readonly lookup: PlanOrError;
  /** Whether a refusal holds for all who waited. */
  readonly lasting: boolean;
  readonly document?: KnownDocument;
  readonly planKey?: string;
}

/** Starts with a sign that no digest has. */
function keyOf(
  query: string,
  operationName: string | undefined,
  profile: string | undefined,
  skipValidation: boolean,
): string {
  const key = `${skipValidation ? "!" : " "}${hash("sha256", query, "base64url")}`;
  return operationName || profile !== undefined ? key + hashed(operationName, profile) : key;
}

function hashed(operationName: string | undefined, profile: string | undefined): string {
  const text = JSON.stringify([operationName || null, profile]);
  return text.length > 100 ? hash("sha256", text, "base64url") : text;
}

/** Those of the named variables that are booleans. */
function booleansOf({ variables }: OperationContext, names: readonly string[]): VariantValues["variables"] {
  if (names.length === 0) return NO_VARIABLES;
  const entries = names.map((name) => [name, variables?.get(name)?.boolean()]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

function jobOf(context: OperationContext, names: readonly string[], labels: readonly string[]): PlanJob {
  return {
    kind: "plan",
    query: fromBytes(context.query ?? ""),
    operationName: context.operationName ? fromBytes(context.operationName) : undefined,
    profile: context.profile,
    skipValidation: context.request.host?.validate === false || undefined,
    variables: booleansOf(context, names),
    labels,
    scopes: context.scopes,
    incremental: context.capabilities.parts || undefined,
  };
}
