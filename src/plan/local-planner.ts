/** Does a planner's jobs in the calling thread. Each worker of the pool has one. */

import { hash } from "node:crypto";
import { type DocumentNode, GraphQLError, type GraphQLSchema, visit } from "graphql";
import { LRUCache } from "lru-cache";
import { toBytes } from "../base/bytes.ts";
import { rulesMetBy } from "../operation/access-rules.ts";
import { coded } from "../operation/coded-error.ts";
import { withIncrementalDirectives } from "../operation/incremental-directives.ts";
import { liftLiterals } from "../operation/lift-literals.ts";
import { normalizedText } from "../operation/normalize.ts";
import { parseDocument } from "../operation/parse.ts";
import { type DocumentTemplate, templateOf } from "../operation/template.ts";
import { type ValidOperation, validateOperation } from "../operation/validate.ts";
import { apiSchema } from "../supergraph/api-schema.ts";
import { fieldLocations } from "../supergraph/field-locations.ts";
import { labelsOf } from "../supergraph/labels.ts";
import type { FieldAt, Supergraph } from "../supergraph/model.ts";
import { Reach } from "../supergraph/reach.ts";
import { buildPlan } from "./build.ts";
import { introspect } from "./introspect.ts";
import {
  DEFAULT_LIMITS,
  type Job,
  type PlanJob,
  type PlanLimits,
  type PlanResult,
  type VariantConditions,
  variantOf,
} from "./jobs.ts";
import { type OperationUsage, usageOf } from "./usage.ts";

interface Known {
  readonly operation: ValidOperation;
  readonly variantConditions: VariantConditions;
  readonly usage: OperationUsage | undefined;
}

/** About how many bytes a document's tree and tokens take for each character of its text. */
const TREE_BYTES = 100;
const DEFAULT_LIST_SIZE = 10;

export class LocalPlanner {
  readonly #supergraph: Supergraph;
  readonly #limits: PlanLimits;
  readonly #labels: ReadonlyMap<string, ReadonlySet<string>>;
  readonly #hasCommonMembers: boolean;
  /** The names of the fields that a join may select, whatever the client does. Needed only where there are labels. */
  readonly #joinedBy = new Set<string>();
  readonly #reaches = new LRUCache<string, Reach>({ max: 16 });
  /** Operations that have several plans stay validated, so that another variant costs only the planning. */
  readonly #known = new LRUCache<string, Known>({ maxSize: 4 << 20 });

  constructor(supergraph: Supergraph, limits: PlanLimits = DEFAULT_LIMITS) {
    this.#supergraph = supergraph;
    this.#limits = limits;
    this.#labels = labelsOf(supergraph);
    const types = [...supergraph.locations.values()].flatMap((location) => [...location.types.values()]);
    const fields = types.flatMap((at): FieldAt[] => [...at.fields.values()]);
    this.#hasCommonMembers = fields.some(({ commonMembers }) => commonMembers);
    if (this.#labels.size === 0) return;
    const sets = [
      ...types.flatMap(({ resolvers }) => resolvers.map(({ key }) => key)),
      ...fields.flatMap(({ requires }) => requires?.fields ?? []),
      ...fields.flatMap(({ fromContext = [] }) => fromContext.map((argument) => argument.fields)),
    ];
    for (const set of sets) visit(set, { Field: ({ name }) => void this.#joinedBy.add(name.value) });
  }

  async run(job: Job): Promise<string> {
    return this.runNow(job);
  }

  async close(): Promise<void> {}

  runNow(job: Job): string {
    if (job.kind === "plan") return JSON.stringify(this.plan(job));
    const api = this.#apiOf(job);
    return JSON.stringify(job.kind === "locate" ? fieldLocations(this.#supergraph, api) : introspect(api, job.body));
  }

  plan(job: PlanJob): PlanResult {
    let lasting = true;
    try {
      const api = this.#apiOf(job);
      const document = parseDocument(job.query, this.#limits.tokens);
      const normalized = normalizedText(document);
      const template = job.liftLiterals && templateOf(toBytes(normalized));
      // A plan with one client's values must never be kept as that of all values.
      if (job.liftLiterals && !template) throw new Error("The document has lost its template by being normalized.");
      const digest = hash(
        "sha256",
        JSON.stringify([job.profile, job.operationName, job.skipValidation, job.liftLiterals]) +
          (template?.text ?? normalized),
        "base64url",
      );
      const known = this.#known.get(digest) ?? this.#validate(api, document, job, digest, template);
      if (!("operation" in known)) return { refused: "invalid", errors: known.map((error) => error.toJSON()), lasting };
      const { operation, variantConditions, usage } = known;
      const variant = variantOf(variantConditions, job);
      lasting = variant === "";
      const reach = this.#reachWith(variantConditions.labels.filter((label) => job.labels.includes(label)));
      const { cost, listSize = DEFAULT_LIST_SIZE } = this.#limits;
      const costLimits = cost === undefined ? undefined : { cost, listSize };
      const plan = buildPlan({ reach, api, hasCommonMembers: this.#hasCommonMembers, costLimits }, operation, job);
      return { digest, variantConditions, variant, plan: usage ? { ...plan, usage } : plan };
    } catch (error) {
      const refusal =
        error instanceof RangeError ? coded("The document is nested too deeply. See limits.depth.", "TOO_DEEP") : error;
      if (!(refusal instanceof GraphQLError)) throw refusal;
      return { refused: "invalid", errors: [refusal.toJSON()], lasting };
    }
  }

  #validate(
    api: GraphQLSchema,
    document: DocumentNode,
    job: PlanJob,
    digest: string,
    template: DocumentTemplate | undefined,
  ): Known | readonly GraphQLError[] {
    const operation = validateOperation(api, document, job.operationName, {
      depth: this.#limits.depth,
      introspection: this.#limits.introspection,
      validation: !job.skipValidation,
    });
    if (!("node" in operation)) return operation;
    const matters = (name: string): boolean => operation.fieldNames.has(name) || this.#joinedBy.has(name);
    const labels = [...this.#labels].filter(([, names]) => [...names].some(matters)).map(([label]) => label);
    const { conditions, defers } = operation;
    const known = {
      operation: template ? liftLiterals(api, document, operation, template) : operation,
      usage: usageOf(api, operation, this.#limits.usage),
      variantConditions: { conditions, labels, rules: rulesMetBy(this.#supergraph, api, operation), defers },
    };
    if (variantOf(known.variantConditions, job) !== "")
      this.#known.set(digest, known, { size: job.query.length * TREE_BYTES });
    return known;
  }

  #reachWith(labels: readonly string[]): Reach {
    const key = JSON.stringify(labels);
    let reach = this.#reaches.get(key);
    if (!reach) {
      reach = new Reach(this.#supergraph, new Set(labels));
      this.#reaches.set(key, reach);
    }
    return reach;
  }

  #apiOf({ profile }: Job): GraphQLSchema {
    return withIncrementalDirectives(apiSchema(this.#supergraph, profile));
  }
}
