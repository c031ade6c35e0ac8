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
import type { Client } from "../../contracts/operation-context.ts";
import type { Planner } from "../../contracts/planner.ts";
import { type PreparedPlan, preparePlan } from "../../execute/prepare.ts";
import {
  type PlanJob,
  type PlanResult,
  type VariantConditions,
  type VariantValues,
  variantOf,
} from "../../plan/jobs.ts";
import { shareOf } from "../../supergraph/labels.ts";
import type { GraphRequest, Outcome } from "../request.ts";

export type Lookup = PreparedPlan | Outcome;

interface Spelling {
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
export interface Sizes {
  /** The most that the plans may take. */
  readonly cacheSize?: number | undefined;
  /** The most that one reply may have. */
  readonly replySize?: number | undefined;
}

/** The share of the cache that is for operations seen once. */
const ONCE_SHARE = 0.25;
export const DEFAULT_CACHE_BYTES = 32 << 20;
/** About how many bytes a prepared plan takes for each of its JSON, and what any entry takes. */
const PREPARED_BYTES = 4;
const ENTRY_BYTES = 512;
const NO_VARIABLES: VariantValues["variables"] = {};
const NO_LABELS: VariantValues["labels"] = [];

export class PlanCache {
  readonly #planner: Planner;
  readonly #entries: LRUCache<string, Spelling | Lookup>;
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
  find(request: GraphRequest): Lookup | Promise<Lookup> {
    const { query, operationName, profile } = request;
    const key = keyOf(query, operationName, profile);
    const entry = this.#entries.get(key);
    if (entry && "digest" in entry) return this.#variant(key, entry, request);
    if (entry) return entry;
    const answer = this.#seenOnce.get(key);
    if (answer) {
      const learned = this.#adopt(key, answer, true);
      return learned.spelling ? this.#variant(key, learned.spelling, request, learned) : learned.lookup;
    }
    // Any boolean may turn out to be a condition.
    const job = jobOf(request, Object.keys(request.variables ?? NO_VARIABLES), NO_LABELS);
    return this.#plan(key, key, job, false, request.client).then(async (learned) => {
      if (learned.spelling) return this.#variant(key, learned.spelling, request, learned);
      // Another request's variables may be what was refused.
      return learned.lasting || learned.job === job
        ? learned.lookup
        : (await this.#learn(key, job, true, request.client)).lookup;
    });
  }

  /** What to plan first for another supergraph. */
  mostUsed(count: number): PlanJob[] {
    const spellings = [...this.#entries.values()].filter((entry) => "digest" in entry);
    return [...spellings.sort((a, b) => b.uses - a.uses), ...this.#seenOnce.values()]
      .slice(0, count)
      .map(({ job }) => job);
  }

  /** Gives the refusal that every request for it would get, if there is one. */
  async warm(job: PlanJob): Promise<Outcome | undefined> {
    const key = keyOf(toBytes(job.query), job.operationName && toBytes(job.operationName), job.profile);
    const { lookup, lasting } = await this.#plan(key, key, job, true);
    return lasting && "body" in lookup ? lookup : undefined;
  }

  #variant(key: string, spelling: Spelling, request: GraphRequest, learned?: Learned): Lookup | Promise<Lookup> {
    const { digest, variantConditions } = spelling;
    const { variables = NO_VARIABLES, scopes, incremental } = request;
    spelling.uses++;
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
    const job = jobOf(request, variantConditions.conditions, labels);
    return this.#plan(planKey, key, job, true, request.client).then(({ lookup }) => lookup);
  }

  #plan(what: string, key: string, job: PlanJob, keep: boolean, client?: Client): Promise<Learned> {
    let pending = this.#pending.get(what);
    if (!pending) {
      pending = this.#learn(key, job, keep, client).finally(() => this.#pending.delete(what));
      this.#pending.set(what, pending);
    }
    return pending;
  }

  async #learn(key: string, job: PlanJob, keep: boolean, client?: Client): Promise<Learned> {
    return this.#adopt(key, { job, json: await this.#planner.run(job, client) }, keep);
  }

  #adopt(key: string, answer: Answer, wanted: boolean): Learned {
    const { job, json } = answer;
    const result: PlanResult = JSON.parse(json);
    // An answer that is too large to wait there is kept at once, or it would be planned for ever.
    const waits = !wanted && ("plan" in result || result.lasting) && this.#seenOnce.set(key, answer).has(key);
    const keep = !waits;
    if (keep && this.#seenOnce.peek(key) === answer) this.#seenOnce.delete(key);
    if ("refused" in result) {
      const lookup = { refused: result.refused, body: Buffer.from(JSON.stringify({ errors: result.errors })) };
      // A small Buffer keeps a whole slab of Node's pool alive.
      if (keep && result.lasting) this.#entries.set(key, lookup, { size: lookup.body.length + Buffer.poolSize });
      return { job, lookup, lasting: result.refused !== "invalid" || result.lasting };
    }
    const { digest, variantConditions, variant, plan } = result;
    const planKey = digest + variant;
    const [knownSpelling, knownPlan] = [this.#entries.get(key), this.#entries.get(planKey)];
    const spelling =
      knownSpelling && "digest" in knownSpelling ? knownSpelling : { digest, variantConditions, job, uses: 0 };
    const lookup = knownPlan && !("digest" in knownPlan) ? knownPlan : preparePlan(plan, this.#replySize);
    if (keep && !knownSpelling) this.#entries.set(key, spelling, { size: ENTRY_BYTES + job.query.length });
    if (keep && !knownPlan) this.#entries.set(planKey, lookup, { size: ENTRY_BYTES + json.length * PREPARED_BYTES });
    return { job, lookup, lasting: true, spelling, planKey };
  }
}

/** What one job brought. It serves those who waited for it even if it is too large to keep. */
interface Learned {
  readonly job: PlanJob;
  readonly lookup: Lookup;
  /** Whether a refusal holds for all who waited. */
  readonly lasting: boolean;
  readonly spelling?: Spelling;
  readonly planKey?: string;
}

/** Starts with a space, which no digest does. */
function keyOf(query: string, operationName: string | undefined, profile: string | undefined): string {
  const key = ` ${hash("sha256", query, "base64url")}`;
  return operationName || profile !== undefined ? key + hashed(operationName, profile) : key;
}

function hashed(operationName: string | undefined, profile: string | undefined): string {
  const text = JSON.stringify([operationName || null, profile]);
  return text.length > 100 ? hash("sha256", text, "base64url") : text;
}

function jobOf(request: GraphRequest, names: readonly string[], labels: readonly string[]): PlanJob {
  const given = request.variables ?? NO_VARIABLES;
  return {
    kind: "plan",
    query: fromBytes(request.query),
    operationName: request.operationName ? fromBytes(request.operationName) : undefined,
    profile: request.profile,
    variables: Object.fromEntries(
      names.filter((name) => typeof given[name] === "boolean").map((name) => [name, given[name]]),
    ),
    labels,
    scopes: request.scopes,
    incremental: request.incremental || undefined,
  };
}
