import fc from "fast-check";
import { request as send } from "undici";
import { expect, test } from "vitest";
import { startRouter } from "../support/daemon.ts";
import { JOIN, JOINED, library } from "../support/library.ts";
import { TRANSPORTS } from "../support/transports.ts";

const OPERATIONS = [
  JOIN,
  'query A($t: String = "é", $s: Boolean!) { echo(text: $t) book @skip(if: $s) { ...F } } fragment F on Book { id lent }',
  'query A($t: [ID!]! = ["1"]) { loans(ids: $t) { ... on Book { title } } } mutation B { touch }',
  'query ($t: String! = "Book") { __type(name: $t) { name fields { name } } __typename }',
];
const WORDS =
  `{ } ( ) [ ] : ! = $ @ ... " """ # \\ \\u \\ud800 \0 \ufeff \ue000 é 🦔 $t $s ...F @skip @include(if:true) @defer
  on query mutation subscription fragment type Book Query book lent id __typename __schema __proto__ constructor null
  true -0 1e999 99999999999999999999`.split(/[ \n]+/);
const NAMES = ["query", "variables", "operationName", "extensions", "t", "s", "__proto__", "toString", "\ue000"];

/** A list with a few stretches replaced. */
const edited = (items, insertion, most) =>
  fc
    .array(fc.tuple(fc.nat(), fc.nat(2), fc.array(insertion, { maxLength: 2 })), { maxLength: most })
    .map((edits) =>
      edits.reduce((list, [at, removed, added]) => list.toSpliced(at % (list.length + 1), removed, ...added), items),
    );
const nested = (open, core, close) =>
  fc.constantFrom(70, 3000, 50_000).map((depth) => open.repeat(depth) + core + close.repeat(depth));

const query = fc.oneof(
  {
    weight: 15,
    arbitrary: fc
      .constantFrom(...OPERATIONS)
      .chain((text) => edited(text.split(" "), fc.constantFrom(...WORDS), 2))
      .map((words) => words.join(" ")),
  },
  { weight: 1, arbitrary: fc.string({ unit: "binary" }) },
  { weight: 1, arbitrary: nested("{...", "{open}", "}") },
  { weight: 1, arbitrary: nested("[", "1", "]").map((list) => `{ loans(ids: ${list}) { id } }`) },
);

/** As text, since some of these are beyond JSON.stringify. */
const value = fc.oneof(
  fc.json({ stringUnit: "binary", maxDepth: 3 }),
  fc.constantFrom("true", '"1"', '["1"]', "1e999", "-99999999999999999999", '"\\ud800"', '{"\\ue000":"1"}'),
  fc.oneof(nested("[", "1", "]"), nested('{"t":', "1", "}")),
);
const object = (entries) => `{${entries.map(([name, text]) => `${JSON.stringify(name)}:${text}`)}}`;
const strays = fc.array(fc.tuple(fc.constantFrom(...NAMES), value), { maxLength: 2 });

const request = fc
  .tuple(
    query,
    fc.constantFrom(null, null, "A", "B", "__proto__"),
    fc.array(fc.tuple(fc.constantFrom("t", "t", "s", "__proto__"), value), { maxLength: 2 }),
    fc.oneof({ weight: 4, arbitrary: fc.constant([]) }, { weight: 1, arbitrary: strays }),
  )
  .map(([text, name, variables, more]) =>
    object([
      ["query", JSON.stringify(text)],
      ["operationName", JSON.stringify(name)],
      ["variables", object([["s", "false"], ...variables])],
      ...more,
    ]),
  );

const body = fc.oneof(
  { weight: 12, arbitrary: request.map((text) => Buffer.from(text)) },
  { weight: 3, arbitrary: request.chain((text) => edited([...Buffer.from(text)], fc.nat(255), 3)).map(Buffer.from) },
  { weight: 1, arbitrary: value.map((text) => Buffer.from(text)) },
  { weight: 1, arbitrary: fc.uint8Array().map(Buffer.from) },
);

test.each(TRANSPORTS)("any body gets a GraphQL reply on %s, and the router serves on", async (transport) => {
  const router = await startRouter((await library({ listen: { transport } })).folder);
  const outcomes = new Set();
  const property = fc.asyncProperty(body, async (bytes) => {
    const { statusCode: status, body: reply } = await send(router.url, {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: bytes,
      signal: AbortSignal.timeout(20_000),
    });
    const text = new TextDecoder("utf-8", { fatal: true }).decode(await reply.arrayBuffer());
    const { data, errors } = JSON.parse(text);
    // A 5xx would be a fault of the router's own.
    expect(status, text).toBeLessThan(500);
    if (errors || !data) expect(errors[0].message).toEqual(expect.any(String));
    expect(text).not.toMatch(/call stack|\.[jt]s:\d+/);
    outcomes.add(data ? "run" : status === 200 ? "invalid operation" : "bad request");
  });
  await fc.assert(property, { seed: 1, numRuns: 600, interruptAfterTimeLimit: 50_000 });
  expect([...outcomes].sort()).toEqual(["bad request", "invalid operation", "run"]);
  expect((await router.ask(JOIN)).json).toEqual(JOINED);
});
