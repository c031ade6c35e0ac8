import { describe, expect, test } from "vitest";
import { codesOf, eventually } from "../../support/client.ts";
import { answering, JOIN, marina } from "../../support/marina.ts";

const NAME = "{ boat { name } }";
const SECRET = { message: "SELECT * failed at db-7", extensions: { code: "SQL", query: "SELECT *" } };
const defaults = { errors: { mask: true, keep: "BAD_USER_INPUT" } };

describe("masking", () => {
  test("keeps an error's path, names the request, and logs the original once for a reply", async () => {
    const { post, boats, lines } = await marina({ defaults });
    const kept = { message: "Too wide", path: ["header"], extensions: { code: "BAD_USER_INPUT", most: 3 } };
    const paths = ["name", "tonnes"].map((field) => ["boat", field]);
    const errors = [...paths.map((path) => ({ ...SECRET, path })), kept];
    boats.answer = answering({ data: { boat: { name: null, tonnes: null }, header: null }, errors });
    const query = '{ boat { name tonnes } header(name: "a") }';
    const masked = {
      message: 'The location "boats" reported an error.',
      extensions: { code: "LOCATION_ERROR", location: "boats", requestId: "r1" },
    };
    expect((await post(query, { "x-request-id": "r1" })).json.errors).toEqual([
      ...paths.map((path) => ({ ...masked, path })),
      kept,
    ]);
    expect(lines).toMatchObject([{ location: "boats", count: 2, errors: [SECRET], request_id: "r1" }]);
  });

  test.each([
    ["with no path", { errors: [SECRET] }, 500],
    ["that is only text", { data: null, errors: ["db-7"] }, 200],
    ["at a path that means nothing", { data: { boat: null }, errors: [{ ...SECRET, path: ["db-7", "SELECT"] }] }, 200],
    ["that nulled its neighbours", { data: null, errors: [{ ...SECRET, path: ["boat", "name"] }] }, 200],
  ])("covers an error %s", async (_, body, status) => {
    const { post, boats } = await marina({ defaults });
    boats.answer = answering(body, status);
    const { json, text } = await post('{ boat { name } header(name: "a") }');
    expect(codesOf(json)).toContain("LOCATION_ERROR");
    expect(text).not.toMatch(/db-7|SELECT/);
  });

  test("gives each client of a shared fetch its own id", async () => {
    const { post, boats } = await marina({
      defaults: { ...defaults, dedupe: true, forwardHeaders: ["x-*", "x-request-id"] },
    });
    boats.answer = answering({ data: { boat: null }, errors: [{ ...SECRET, path: ["boat"] }] });
    const replies = await Promise.all(["r1", "r2"].map((id) => post(NAME, { "x-request-id": id })));
    expect(replies.map(({ json }) => json.errors[0].extensions.requestId)).toEqual(["r1", "r2"]);
    expect(boats.calls.map(({ headers }) => headers["x-request-id"])).toEqual(["r1"]);
  });

  test("comes after onFetchReply and before onError, and a location may turn it off", async () => {
    const seen = [];
    const plugin = {
      onFetchReply: ({ result }) => void seen.push(result.errors[0].extensions.code),
      onError: ({ extensions }) => void seen.push(extensions.code),
    };
    const { post, boats, berths } = await marina({
      defaults,
      plugins: [plugin],
      locations: { berths: { errors: { mask: false } } },
    });
    boats.answer = answering({ data: { boat: null }, errors: [{ ...SECRET, path: ["boat"] }] });
    berths.answer = answering({ data: { release: null }, errors: [{ ...SECRET, path: ["release"] }] });
    await post(NAME);
    await post("mutation { release }");
    expect(seen).toEqual(["SQL", "LOCATION_ERROR", "SQL", "SQL"]);
  });
});

test.each([
  [401, 401, "Bearer, Basic"],
  [403, 200, null],
])("of a location's status %i, a client gets %i", async (given, status, challenge) => {
  const { post, berths } = await marina({ defaults: { errors: { status: 401 } }, limits: { batch: 2 } });
  berths.answer = answering({ errors: [SECRET] }, given, { "www-authenticate": ["Bearer", "Basic"], "x-other": "1" });
  const [one, array] = [await post(JOIN), await post([{ query: NAME }, { query: JOIN }])];
  for (const { status: got, headers } of [one, array])
    expect([got, headers.get("www-authenticate"), headers.get("x-other")]).toEqual([status, challenge, null]);
  expect(one.json.data).toEqual({ boat: { name: "Tern", berth: null } });
});

describe("returnExtensions", () => {
  const options = { defaults: { returnExtensions: ["warnings", "région", "toString"] } };
  const withExtensions = (service, extensions) => {
    const usual = service.answer;
    service.answer = (response, call) => {
      const end = response.end.bind(response);
      response.end = (text) => end(text.replace(/\}$/, `,"extensions":${extensions}}`));
      return usual(response, call);
    };
  };
  async function extending(more) {
    const made = await marina({ ...options, ...more });
    withExtensions(made.boats, '{"warnings":[12345678901234567890],"région":"a","timing":1}');
    withExtensions(made.berths, '{"warnings":["Zoë"],"région":{"b":1}}');
    return made;
  }

  test("joins lists, lets the last of anything else win, and leaves the rest", async () => {
    const { post } = await extending();
    expect((await post(JOIN)).text).toContain(
      ',"extensions":{"warnings":[12345678901234567890,"Zoë"],"région":{"b":1}}}',
    );
  });

  test("gives each part what came for it, beside the explorer's", async () => {
    const { post } = await extending({ explorer: { enabled: true } });
    const headers = { accept: "multipart/mixed", "serger-explain": "1" };
    const { parts } = await post("{ boat { name ... @defer { berth } } }", headers);
    expect(parts.map(({ extensions }) => extensions)).toEqual([
      { warnings: [expect.any(Number)], région: "a" },
      { warnings: ["Zoë"], région: { b: 1 }, explanation: expect.any(Object) },
    ]);
  });

  test("gives each event its own", async () => {
    const { router, streams, publish } = await marina(options);
    const events = router.subscribe({ query: "subscription { docked { id } }" });
    const first = events.next();
    await eventually(() => expect(streams).toHaveLength(1));
    for (const id of [1, 2]) publish({ data: { docked: { id } }, extensions: { warnings: [id] } });
    expect([await first, await events.next()].map(({ value }) => value.extensions.warnings)).toEqual([[1], [2]]);
    await events.return();
  });
});
