import { expect, test } from "vitest";
import { planOf } from "../support/graph.ts";

/** A location that has these fields of Lamp, and a resolver for each key. */
const lamps = (name, fields, ...keys) => `
  type Lamp { ${fields.replace(/\w+/g, "$&: ID")} }
  type Query { ${name}: Lamp ${keys.map((key) => `${name}By_${key}(${key}: ID!): Lamp @stitch(key: "${key}")`).join(" ")} }`;

test("a key that was not selected is fetched for the join", () => {
  const locations = { hall: lamps("hall", "id room", "id"), shop: lamps("shop", "id price", "id") };
  expect(planOf(locations, "{ hall { price } }")).toMatchInlineSnapshot(`
    "
    1 hall  hall { id }
    2 shop  shopBy_id(id: $.id) { price }  # after 1
    "
  `);
});

test("a location is not asked for the key that it takes to ask it", () => {
  const locations = {
    depot: lamps("depot", "code", "code"),
    shop: lamps("shop", "id code", "id", "code"),
    hall: lamps("hall", "id", "id"),
  };
  expect(planOf(locations, "{ hall { code } }")).toMatchInlineSnapshot(`
    "
    1 hall  hall { id }
    2 shop  shopBy_id(id: $.id) { code }  # after 1
    "
  `);
});

test("a shared field goes where the router goes anyway, and else to the location that has most", () => {
  const locations = {
    hall: lamps("hall", "id", "id"),
    a: lamps("a", "id watts", "id"),
    b: lamps("b", "id watts shade", "id"),
    c: lamps("c", "id watts shade maker", "id"),
  };
  expect(planOf(locations, "{ hall { watts } }")).toMatchInlineSnapshot(`
    "
    1 hall  hall { id }
    2 a     aBy_id(id: $.id) { watts }  # after 1
    "
  `);
  expect(planOf(locations, "{ hall { watts shade } }")).toMatchInlineSnapshot(`
    "
    1 hall  hall { id }
    2 b     bBy_id(id: $.id) { watts shade }  # after 1
    "
  `);
  expect(planOf(locations, "{ hall { watts maker } }")).toMatchInlineSnapshot(`
    "
    1 hall  hall { id }
    2 c     cBy_id(id: $.id) { watts maker }  # after 1
    "
  `);
});

test("a chain of keys prefers locations that are asked anyway to fewer hops", () => {
  const locations = {
    hall: lamps("hall", "id", "id"),
    short: lamps("short", "id sku", "id", "sku"),
    first: lamps("first", "id tag colour", "id", "tag").replace("tag: ID", "tag: ID!"),
    second: lamps("second", "tag sku weight", "tag", "sku").replace("tag: ID", "tag: ID!"),
    shop: lamps("shop", "sku price", "sku"),
  };
  expect(planOf(locations, "{ hall { price } }")).toMatchInlineSnapshot(`
    "
    1 hall   hall { id }
    2 short  shortBy_id(id: $.id) { sku }  # after 1
    3 shop   shopBy_sku(sku: $.sku) { price }  # after 1, 2
    "
  `);
  expect(planOf(locations, "{ hall { price colour weight } }")).toMatchInlineSnapshot(`
    "
    1 hall    hall { id }
    2 first   firstBy_id(id: $.id) { tag colour }  # after 1
    3 second  secondBy_tag(tag: $.tag) { sku weight }  # after 1, 2
    4 shop    shopBy_sku(sku: $.sku) { price }  # after 1, 3
    "
  `);
});

test("an alias that takes the key's name does not disturb the join", () => {
  const locations = { hall: lamps("hall", "id room", "id"), shop: lamps("shop", "id price", "id") };
  expect(planOf(locations, "{ hall { id: room room: price } }")).toMatchInlineSnapshot(`
    "
    1 hall  hall { room id }
    2 shop  shopBy_id(id: $.id) { price }  # after 1
    "
  `);
});

test("conditions are settled before planning", () => {
  const locations = { hall: lamps("hall", "id room", "id"), shop: lamps("shop", "id price", "id") };
  const query = "query ($buy: Boolean = true) { hall { room price @include(if: $buy) } }";
  expect(planOf(locations, query, { variables: { buy: false } })).toMatchInlineSnapshot(`
    "
    1 hall  hall { room }
    "
  `);
  expect(planOf(locations, query)).toContain("shop");
  expect(planOf(locations, "{ hall @skip(if: true) { room } }").trim()).toBe("No location is asked.");
});

test("what one location cannot reach below a shared field is asked of another that has the field", () => {
  const locations = {
    left: "type Size { width: Int } type Query { size: Size }",
    right: "type Size { height: Int } type Query { size: Size }",
  };
  expect(planOf(locations, "{ size { width height } }")).toMatchInlineSnapshot(`
    "
    1 right  size { height }
    2 left   size { width }
    "
  `);
  expect(planOf(locations, "{ size { width } }")).toMatchInlineSnapshot(`
    "
    1 left  size { width }
    "
  `);
});

test("a mutation's neighbours share a request, and each group waits for the joins before it", () => {
  const locations = {
    hall: `${lamps("hall", "id", "id")} type Mutation { on: Lamp off: Int }`,
    shop: `${lamps("shop", "id price", "id")} type Mutation { buy: Int }`,
  };
  expect(planOf(locations, "mutation { off on { price } buy again: off }")).toMatchInlineSnapshot(`
    "
    1 hall  mutation off on { id }
    2 shop  shopBy_id(id: $.id) { price }  # after 1
    3 shop  mutation buy  # after 1, 2
    4 hall  mutation off  # after 1, 2, 3
    "
  `);
});

test("the API schema's defaults are sent where a location's differ", () => {
  const field = (unit) =>
    `input Box { unit: String = "${unit}" } type Query { ${unit}(box: Box): Int size(unit: String = "${unit}"): Int }`;
  const query = "query ($unit: String) { size given: size(unit: $unit) inch(box: {}) }";
  expect(planOf({ metric: field("cm"), imperial: field("inch") }, query)).toMatchInlineSnapshot(`
    "
    1 imperial  size(unit: "cm") size_1: size(unit: $unit) inch(box: {unit: "cm"})
    "
  `);
});

test("a plan's size follows the operation's text, and not its expansion", () => {
  const kinds = Array.from({ length: 40 }, (_, n) => `type Kind${n} implements Part { id: ID left: Part right: Part }`);
  const locations = {
    parts: `interface Part { id: ID left: Part right: Part } ${kinds.join(" ")} type Query { part: Part }`,
  };
  const levels = Array.from(
    { length: 30 },
    (_, n) => `fragment L${n} on Part { left { ...L${n + 1} } right { ...L${n + 1} } }`,
  );
  const plan = planOf(locations, `{ part { ...L0 } } ${levels.join(" ")} fragment L30 on Part { id }`);
  expect(plan).toContain("fragment F0 on Part");
  expect(plan).not.toContain("Kind");
  expect(plan.length).toBeLessThan(4000);
});
