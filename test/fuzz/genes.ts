/**
 * What fast-check makes, and shrinking makes smaller. Every value of these types stands for a valid graph or operation: a wish that
 * does not fit where it stands is passed over.
 */
import fc from "fast-check";

export const DIALECTS = ["stitch", "federation", "composite", "bramble", "relation"] as const;
export type Dialect = (typeof DIALECTS)[number];

export interface LocationGene {
  readonly seed: number;
  readonly dialect: Dialect;
  readonly escapes: boolean;
  readonly renamesRoots: boolean;
  readonly abstractResolver: boolean;
}

export interface FieldGene {
  readonly seed: number;
  readonly target: "leaf" | "entity" | "value" | "abstract" | "split" | "root";
  readonly role: "plain" | "requires" | "provides" | "relation" | "override" | "narrower" | "defaults" | "volatile";
  readonly lists: number;
  readonly nonNull: boolean;
  readonly nonNullItems: boolean;
  readonly takesArguments: boolean;
  readonly flaky: boolean;
  readonly shared: boolean;
  /** The fields of its own type, if the target is `split`. */
  readonly split: readonly FieldGene[];
}

export interface TypeGene {
  readonly seed: number;
  readonly fields: readonly FieldGene[];
}

export interface EntityGene extends TypeGene {
  readonly moreKeys: boolean;
  readonly gaps: boolean;
}

export interface GraphGene {
  readonly locations: readonly LocationGene[];
  readonly entities: readonly EntityGene[];
  readonly values: readonly TypeGene[];
  readonly interfaces: readonly TypeGene[];
  readonly unions: readonly { readonly seed: number }[];
  readonly query: readonly FieldGene[];
  readonly mutation: readonly FieldGene[];
  readonly namespaces: boolean;
  readonly interfaceObject: readonly FieldGene[];
}

export interface SelectionGene {
  readonly seed: number;
  /** `splice` stands for its children, which lets shrinking take a fragment away from around them. */
  readonly kind: "splice" | "field" | "inline" | "spread" | "typename";
  readonly alias: boolean;
  readonly condition: boolean;
  readonly givesArguments: boolean;
  readonly variables: boolean;
  readonly defer: boolean;
  readonly below: readonly SelectionGene[];
}

export interface OperationGene {
  readonly seed: number;
  readonly mutation: boolean;
  readonly named: boolean;
  /** Run again with other variables, on the plan cache that the first run filled. */
  readonly again: boolean;
  readonly selections: readonly SelectionGene[];
  readonly fragments: readonly { readonly seed: number; readonly selections: readonly SelectionGene[] }[];
}

/** What shrinking tries for a choice. For a flag it tries false. */
export const SIMPLEST: Readonly<Record<string, unknown>> = {
  dialect: "stitch",
  target: "leaf",
  role: "plain",
  lists: 0,
  kind: "splice",
};
/** The lists that shrinking may not empty. */
export const FEWEST: Readonly<Record<string, number>> = { locations: 2, entities: 1, query: 1 };

const seed = fc.nat();

function weighted<const T>(...options: readonly (readonly [T, number])[]): fc.Arbitrary<T> {
  return fc.constantFrom(...options.flatMap(([option, weight]) => Array.from({ length: weight }, () => option)));
}

function oneIn(count: number): fc.Arbitrary<boolean> {
  return weighted([false, count - 1], [true, 1]);
}

function some<T>(item: fc.Arbitrary<T>, minLength: number, maxLength: number): fc.Arbitrary<T[]> {
  return fc.array(item, { minLength, maxLength, size: "max" });
}

function maybeSome<T>(item: fc.Arbitrary<T>, maxLength: number, percent: number): fc.Arbitrary<readonly T[]> {
  return fc.oneof(
    { arbitrary: fc.constant([]), weight: 100 - percent },
    { arbitrary: some(item, 1, maxLength), weight: percent },
  );
}

function field(leaves: number, splitDepth: number): fc.Arbitrary<FieldGene> {
  return fc.record({
    seed,
    target: weighted(["leaf", leaves], ["entity", 12], ["value", 3], ["abstract", 6], ["split", 3], ["root", 1]),
    role: weighted(
      ["plain", 3],
      ["requires", 5],
      ["provides", 4],
      ["relation", 2],
      ["override", 1],
      ["narrower", 1],
      ["defaults", 1],
      ["volatile", 2],
    ),
    lists: weighted([0, 6], [1, 3], [2, 1]),
    nonNull: oneIn(3),
    nonNullItems: oneIn(2),
    takesArguments: oneIn(4),
    flaky: oneIn(4),
    shared: oneIn(4),
    split: splitDepth > 0 ? some(field(30, splitDepth - 1), 0, 4) : fc.constant([]),
  });
}

export const graphGene: fc.Arbitrary<GraphGene> = fc.record({
  interfaceObject: maybeSome(field(25, 0), 3, 20),
  namespaces: oneIn(2),
  mutation: some(field(5, 0), 0, 5),
  unions: some(fc.record({ seed }), 0, 2),
  interfaces: some(fc.record({ seed, fields: some(field(35, 0), 0, 3) }), 0, 2),
  values: some(fc.record({ seed, fields: some(field(35, 0), 1, 4) }), 0, 2),
  entities: some(fc.record({ seed, fields: some(field(28, 2), 0, 10), moreKeys: oneIn(2), gaps: oneIn(3) }), 1, 4),
  query: some(field(3, 2), 1, 8),
  locations: some(
    fc.record({
      seed,
      dialect: weighted(["stitch", 2], ["federation", 3], ["composite", 3], ["bramble", 2], ["relation", 1]),
      escapes: oneIn(3),
      renamesRoots: oneIn(5),
      abstractResolver: oneIn(4),
    }),
    2,
    6,
  ),
});

/** `percents` holds, for each level, how often a selection there has children. */
function selection([percent, ...percents]: readonly number[]): fc.Arbitrary<SelectionGene> {
  return fc.record({
    seed,
    below: percent ? maybeSome(selection(percents), 5, percent) : fc.constant([]),
    kind: weighted(["splice", 1], ["field", 14], ["inline", 4], ["spread", 2], ["typename", 1]),
    alias: oneIn(4),
    condition: oneIn(8),
    givesArguments: weighted([false, 1], [true, 3]),
    variables: oneIn(2),
    defer: oneIn(3),
  });
}

export const operationGene: fc.Arbitrary<OperationGene> = fc.record({
  seed,
  selections: fc.oneof(
    { arbitrary: some(selection([95, 35, 25, 15]), 1, 2), weight: 4 },
    { arbitrary: some(selection([90, 45, 35, 30, 20]), 1, 4), weight: 1 },
  ),
  fragments: some(fc.record({ seed, selections: some(selection([30, 15]), 1, 3) }), 0, 2),
  mutation: oneIn(5),
  named: oneIn(2),
  again: oneIn(4),
});
