/** The operations of the benchmark, each with the answer that graphql-js gives on the unsplit schema. */
import { buildASTSchema, type DefinitionNode, executeSync, Kind, parse } from "graphql";
import { ROOT } from "./services/data.ts";
import { SCHEMAS } from "./services/schemas.ts";

export interface Call {
  /** The request's JSON. */
  readonly body: string;
  readonly headers?: Readonly<Record<string, string>>;
  /** The JSON of the right reply. */
  readonly expected: string;
}

export interface Workload {
  readonly summary: string;
  /** Whether the location `customers` is a REST service. */
  readonly hasRest?: boolean;
  /** What serger's configuration has beside its locations. */
  readonly settings?: object;
  /** Each number gives a call. */
  call(number: number): Call;
}

const SMALL = "query Track($id: ID!) { parcel(id: $id) { status contents recipient { name } } }";

const inlineQuery = (id: string): string =>
  `query Track { parcel(id: "${id}") { status contents recipient { name } } }`;

const DEEP = `query Statement {
  customers(first: 10) {
    ...Who  balance
    sent {
      ...What  postage
      scans { at remark depot { town docks } }
      recipient { ...Who  tariff  depot { town }  sent { ...What  insured  sender { name } } }
    }
  }
}
fragment Who on Customer { id name address { city postcode } }
fragment What on Parcel { id contents status }`;

const WIDE = `query Manifest {
  parcels(first: 1000) {
    id contents grams fragile status note postage insured
    sender { name email address { street city postcode } }
    recipient { name email address { street city postcode } }
    scans { at remark depot { code town latitude longitude } }
  }
}`;

/** Each call of `cold` has its own subset of the fields with a `?`, so no two are one operation spelled twice. */
const COLD = `{ parcel(id: "p7") {
  id contents? grams? fragile? status? note? postage? insured?
  sender { id name? email? since? balance? tariff? address { city street? postcode? } }
  recipient { name id? email? since? balance? tariff? depot { town docks? latitude? longitude? } }
} }`;

const CACHED = { responseCache: true, defaults: { forwardHeaders: ["x-user"], cache: { ttl: "1h" } } };

const schema = buildASTSchema({ kind: Kind.DOCUMENT, definitions: unsplit() }, { assumeValidSDL: true });

export const WORKLOADS = {
  small: repeating("one join, 100 sets of variables", SMALL, 100),
  inline: { summary: "small, with a new value in each text", call: (number) => answered(inlineQuery(`p${number}`)) },
  deep: repeating("six levels over all four locations", DEEP, 1),
  wide: repeating("1,000 parcels with their joins", WIDE, 1),
  cold: { summary: "no operation twice", call: coldCall },
  rest: { ...repeating("deep, with customers behind batch connectors", DEEP, 1), hasRest: true },
  hits: { ...repeating("deep, all from the response cache", DEEP, 1), settings: CACHED },
  misses: { summary: "deep, for a new user each time", call: missCall, settings: CACHED },
} satisfies Record<string, Workload>;

export type WorkloadName = keyof typeof WORKLOADS;

/** These put one of serger's features to work on `deep`, so no peer runs them. */
export const DEEP_VARIANTS = ["rest", "hits", "misses"] as const;

export type DeepVariant = (typeof DEEP_VARIANTS)[number];

export const isDeepVariant = (name: WorkloadName): name is DeepVariant => DEEP_VARIANTS.some((one) => one === name);

// Object.keys forgets the names.
export const WORKLOAD_NAMES = Object.keys(WORKLOADS) as WorkloadName[];

function repeating(summary: string, query: string, variants: number): Workload {
  const calls: Call[] = [];
  const call = (number: number): Call => {
    const variant = number % variants;
    calls[variant] ??= answered(query, variants > 1 ? { id: `p${variant}` } : undefined);
    return calls[variant];
  };
  return { summary, call };
}

/** Each of its entities is looked up, fetched, kept, and in the end pushed out. */
function missCall(number: number): Call {
  return { ...WORKLOADS.deep.call(0), headers: { "x-user": String(number) } };
}

function coldCall(number: number): Call {
  // An odd factor visits every subset once, and gives the first calls as many fields as the later ones.
  let bits = Math.imul(number + 1, 0x9e3779b1);
  const query = COLD.replace(/(\w+)\?/g, (_, field) => {
    const isKept = bits & 1;
    bits >>>= 1;
    return isKept ? field : "";
  });
  return answered(query);
}

function answered(query: string, variables?: Record<string, unknown>): Call {
  const result = executeSync({ schema, document: parse(query), variableValues: variables, rootValue: ROOT });
  if (result.errors) throw new AggregateError(result.errors, "A workload does not fit the benchmark's graph.");
  return { body: JSON.stringify({ query, variables }), expected: JSON.stringify(result) };
}

/** A type's later definitions become extensions of its first. */
function unsplit(): DefinitionNode[] {
  const seen = new Set<string>();
  return parse(Object.values(SCHEMAS).join("\n")).definitions.map((definition) => {
    if (definition.kind !== Kind.OBJECT_TYPE_DEFINITION) return definition;
    const isFirst = !seen.has(definition.name.value);
    seen.add(definition.name.value);
    return isFirst ? definition : { ...definition, kind: Kind.OBJECT_TYPE_EXTENSION };
  });
}
