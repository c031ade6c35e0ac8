/**
 * A front's own cache. Its first level maps a document to the conditions that its plan depends on, and its second maps
 * that operation and the values of those conditions to the prepared plan. Both share one bound in bytes.
 *
 * A document that has literals is known by its template, so that all values share a plan. Only the text that came first
 * is known by its own hash too, which spares a client whose values never change the search for them.
 *
 * An operation gets there only when it comes a second time. Until then just its plan's JSON is kept, apart. So a flood
 * of new operations pushes out no known one, and leaves the garbage collector next to nothing.
 */
import { hash } from "node:crypto";
import { LRUCache } from "lru-cache";
import { type Bytes, fromBytes, toBytes } from "../../base/bytes.ts";
import { RETRY_SOON, RequestError } from "../../base/errors.ts";
import { type Cancellation, CLIENT_LEFT, type OperationContext } from "../../contracts/operation-context.ts";
import type { Planner } from "../../contracts/planner.ts";
import { type PreparedPlan, preparePlan } from "../../execute/prepare.ts";
import { templateOf } from "../../operation/template.ts";
import {
  ABANDONED,
  type PlanJob,
  type PlanResult,
  type Refused,
  type VariantConditions,
  type VariantValues,
  variantOf,
} from "../../plan/jobs.ts";
import { shareOf } from "../../supergraph/labels.ts";
import type { PlanOrError } from "../stage.ts";
import { keptJob, sizeOfJob } from "./kept-job.ts";
import { SeenOnce } from "./seen-once.ts";
import { SharedJobs } from "./shared-jobs.ts";

interface DocumentKeys {
  /** Of the text itself. A refusal holds only for that, since its errors may quote it. */
  readonly text: string;
  /** Of its template. Where it has none, this is `text` again. */
  readonly shared: string;
  readonly literals: readonly Bytes[];
}

interface KnownDocument {
  /** Those of the text that came first. */
  readonly keys: DocumentKeys;
  readonly digest: string;
  readonly variantConditions: VariantConditions;
  /** What planned it, which a reload plans again. */
  readonly job: PlanJob;
  uses: number;
}

interface Question {
  readonly keys: DocumentKeys;
  readonly job: PlanJob;
}

/** What a planner said to a job. */
interface Answer extends Question {
  readonly json: string;
}

/** What one job brought. It serves those who waited for it even if it is too large to keep. */
interface Learned {
  readonly answer: Answer;
  readonly found: PlanOrError;
  /** Whether a refusal holds for all who sent the same text. */
  readonly lasting: boolean;
  readonly document?: KnownDocument;
  readonly planKey?: string;
}

/** In bytes. */
interface Sizes {
  /** The most that the plans may take. */
  readonly cacheSize?: number | undefined;
  /** The most that one reply may have. */
  readonly replySize?: number | undefined;
}

export const DEFAULT_CACHE_BYTES = 32 << 20;
/** The share of the cache that is for operations seen once. */
const ONCE_SHARE = 0.125;
const MOST_USED = 200;
/** A longer document keeps its literals, since the search for them takes stack in step with the longest. */
const LONGEST_TEMPLATE = 1 << 20;
/** About how many bytes a prepared plan takes for each of its JSON, and what any entry takes. */
const PREPARED_BYTES = 4;
const ENTRY_BYTES = 512;
const NO_VARIABLES: VariantValues["variables"] = {};
const NONE: readonly string[] = [];
const STATUSES = { invalid: undefined, overloaded: 503, timeout: 504, internal: 500 };
const CANCELLED = new RequestError(CLIENT_LEFT, JSON.parse(ABANDONED).errors);

export class PlanCache {
  readonly #planner: Planner;
  readonly #entries: LRUCache<string, KnownDocument | PlanOrError>;
  readonly #seenOnce: SeenOnce<Question>;
  readonly #replySize: number | undefined;
  /** Concurrent misses for one operation plan once. */
  readonly #pending = new SharedJobs<Learned>();

  constructor(planner: Planner, { cacheSize = DEFAULT_CACHE_BYTES, replySize }: Sizes = {}) {
    this.#planner = planner;
    this.#replySize = replySize;
    this.#entries = new LRUCache({ maxSize: Math.ceil(cacheSize * (1 - ONCE_SHARE)) });
    this.#seenOnce = new SeenOnce(cacheSize * ONCE_SHARE);
  }

  clear(): void {
    this.#entries.clear();
    this.#seenOnce.clear();
  }

  /** Gives no promise for an operation that is known. It sets the context's literals and variant conditions. */
  find(context: OperationContext): PlanOrError | Promise<PlanOrError> {
    const { query = "", operationName, profile, request } = context;
    const suffix = suffixOf(operationName, profile, request.options?.validate === false);
    const textKey = keyOf(query, suffix);
    const byText = this.#entries.get(textKey);
    if (byText) return isDocument(byText) ? this.#variant(byText, byText.keys, context) : byText;

    const keys = keysOf(query, textKey, suffix);
    const byTemplate = keys.shared === textKey ? undefined : this.#entries.get(keys.shared);
    if (isDocument(byTemplate)) return this.#variant(byTemplate, keys, context);
    const seen = this.#admit(keys.shared) ?? this.#admit(textKey);
    if (seen) return this.#use(seen, keys, context);

    // Any boolean may turn out to be a condition.
    const job = jobOf(context, keys, [...(context.variables?.keys() ?? NONE)], NONE);
    return this.#plan(keys.shared, keys, job, false, context).then((learned) =>
      learned ? this.#use(learned, keys, context, job) : CANCELLED,
    );
  }

  /** What to plan first for another supergraph. */
  mostUsed(count = MOST_USED): PlanJob[] {
    const documents = [...new Set(this.#entries.values())].filter(isDocument);
    return [...documents.sort((a, b) => b.uses - a.uses), ...this.#seenOnce.heads(count)]
      .slice(0, count)
      .map(({ job }) => job);
  }

  /** Gives the refusal that every request for it would get, if there is one. */
  async warm(job: PlanJob): Promise<RequestError | undefined> {
    const query = toBytes(job.query);
    const suffix = suffixOf(job.operationName && toBytes(job.operationName), job.profile, job.skipValidation === true);
    const keys = keysOf(query, keyOf(query, suffix), suffix);
    const learned = await this.#plan(keys.text, keys, { ...job, liftLiterals: liftsLiterals(keys) }, true);
    return learned?.lasting && learned.found instanceof RequestError ? learned.found : undefined;
  }

  /** `own` is the job that this request would have sent, had no other been under way. */
  #use(
    learned: Learned,
    keys: DocumentKeys,
    context: OperationContext,
    own?: PlanJob,
  ): PlanOrError | Promise<PlanOrError> {
    const { document, found, lasting, answer } = learned;
    if (document) return this.#variant(document, keys, context, learned);
    const isTheRequests = found instanceof RequestError && found.status === undefined;
    if (!own || answer.job === own || !isTheRequests || (lasting && answer.keys.text === keys.text)) return found;
    // Another request's variables or literals may be what was refused.
    return this.#learn(keys, own, true, context, context).then((again) => this.#use(again, keys, context));
  }

  #variant(
    document: KnownDocument,
    keys: DocumentKeys,
    context: OperationContext,
    learned?: Learned,
  ): PlanOrError | Promise<PlanOrError> {
    const { digest, variantConditions: conditions } = document;
    document.uses++;
    context.literals = keys.literals;
    // A location goes on getting the text that it knows, unless the values really change.
    context.literalsAsVariables = keys.text !== document.keys.text;
    context.variantConditions = conditions;
    const labels = conditions.labels.length === 0 ? NONE : conditions.labels.filter((label) => isOn(label, context));
    const variables = booleansOf(context, conditions.conditions);
    const { scopes, policies, capabilities } = context;
    const planKey =
      digest + variantOf(conditions, { variables, labels, scopes, policies, incremental: capabilities.parts });
    const plan = planKey === learned?.planKey ? learned.found : this.#entries.get(planKey);
    if (plan && !isDocument(plan)) return plan;

    // With a second variant, the first has stopped waiting too.
    this.#admit(keys.shared);
    const job = jobOf(context, keys, conditions.conditions, labels);
    return this.#plan(planKey, keys, job, true, context).then((learned) => learned?.found ?? CANCELLED);
  }

  /** Gives undefined once the operation is cancelled. */
  #plan(
    what: string,
    keys: DocumentKeys,
    job: PlanJob,
    keep: boolean,
    context?: OperationContext,
  ): Promise<Learned | undefined> {
    return this.#pending.join(what, context, (clients) => this.#learn(keys, job, keep, context, clients));
  }

  async #learn(
    keys: DocumentKeys,
    job: PlanJob,
    keep: boolean,
    context: OperationContext | undefined,
    clients: Cancellation,
  ): Promise<Learned> {
    return this.#adopt({ keys, job, json: await this.#planner.run(job, context, clients) }, keep);
  }

  /** Keeps an operation for good, if it has come once before. */
  #admit(key: string): Learned | undefined {
    const seen = this.#seenOnce.take(key);
    return seen && this.#adopt({ ...seen.head, json: seen.text }, true);
  }

  #adopt(answer: Answer, wanted: boolean): Learned {
    const { keys, json } = answer;
    const result: PlanResult = JSON.parse(json);
    const key = "plan" in result ? keys.shared : keys.text;
    // An answer that is too large to wait there is kept at once, or it would be planned for ever.
    const waits =
      !wanted && ("plan" in result || result.lasting) && this.#seenOnce.set(key, trimmed(answer, result), json);
    if ("refused" in result) {
      const found = refusalOf(result);
      // A small Buffer keeps a whole slab of Node's pool alive.
      if (!waits && result.lasting) this.#entries.set(key, found, { size: found.body.length + Buffer.poolSize });
      return { answer, found, lasting: result.refused !== "invalid" || result.lasting };
    }

    const { digest, variantConditions, variant, plan } = result;
    const planKey = digest + variant;
    const [knownDocument, knownPlan] = [this.#entries.get(key), this.#entries.get(planKey)];
    // A copy, since a part of a string keeps the whole alive, such as the URL that a query came in.
    const first = waits || knownDocument ? answer : structuredClone(trimmed(answer, result));
    const document = isDocument(knownDocument)
      ? knownDocument
      : { keys: first.keys, digest, variantConditions, job: first.job, uses: 0 };
    const found: PreparedPlan | RequestError =
      knownPlan && !isDocument(knownPlan) ? knownPlan : preparePlan(plan, this.#replySize);
    if (!waits && !knownDocument)
      for (const one of [keys.shared, keys.text])
        this.#entries.set(one, document, { size: sizeOf(first) + JSON.stringify(variantConditions).length });
    if (!waits && !knownPlan) this.#entries.set(planKey, found, { size: ENTRY_BYTES + json.length * PREPARED_BYTES });
    return { answer, found, lasting: true, document, planKey };
  }
}

const isDocument = (entry: KnownDocument | PlanOrError | undefined): entry is KnownDocument =>
  entry !== undefined && "digest" in entry;

/** Without what the plan does not depend on. */
function trimmed({ keys, job }: Question, result: PlanResult): Question {
  return { keys, job: keptJob(job, "plan" in result ? result.variantConditions : undefined) };
}

/** In bytes. */
function sizeOf({ keys, job }: Question): number {
  return keys.literals.reduce((sum, { length }) => sum + length, ENTRY_BYTES + sizeOfJob(job));
}

function refusalOf({ refused, errors }: Refused): RequestError {
  return new RequestError(STATUSES[refused], errors, refused === "overloaded" ? RETRY_SOON : []);
}

function keysOf(query: Bytes, text: string, suffix: string): DocumentKeys {
  const template = query.length <= LONGEST_TEMPLATE ? templateOf(query) : undefined;
  return template
    ? { text, shared: `#${keyOf(template.text, suffix)}`, literals: template.literals }
    : { text, shared: text, literals: NONE };
}

/** Starts with a space, which no digest does. */
const keyOf = (text: Bytes, suffix: string): string => ` ${hash("sha256", text, "base64url")}${suffix}`;

/** All else that tells documents apart. */
function suffixOf(operationName: string | undefined, profile: string | undefined, skipValidation: boolean): string {
  if (!operationName && profile === undefined && !skipValidation) return "";
  const text = JSON.stringify([operationName || null, profile, skipValidation]);
  return text.length > 100 ? hash("sha256", text, "base64url") : text;
}

const isOn = (label: string, { labels }: OperationContext): boolean =>
  labels?.includes(label) || Math.random() < shareOf(label);

const liftsLiterals = ({ literals }: DocumentKeys): true | undefined => literals.length > 0 || undefined;

/** Those of the named variables that are booleans. */
function booleansOf({ variables }: OperationContext, names: readonly string[]): VariantValues["variables"] {
  if (names.length === 0) return NO_VARIABLES;
  const entries = names.map((name) => [name, variables?.get(name)?.boolean()]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

function jobOf(
  context: OperationContext,
  keys: DocumentKeys,
  names: readonly string[],
  labels: readonly string[],
): PlanJob {
  return {
    kind: "plan",
    query: fromBytes(context.query ?? ""),
    operationName: context.operationName ? fromBytes(context.operationName) : undefined,
    profile: context.profile,
    liftLiterals: liftsLiterals(keys),
    skipValidation: context.request.options?.validate === false || undefined,
    variables: booleansOf(context, names),
    labels,
    scopes: context.scopes,
    policies: context.policies,
    incremental: context.capabilities.parts || undefined,
  };
}
