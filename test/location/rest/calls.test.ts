/** What a connector sends, and what it makes of the reply. */
import { describe, expect, test } from "vitest";
import { codesOf } from "../../support/client.ts";
import { connect, depot, Reply } from "../../support/connectors.ts";
import { withEnvironment } from "../../support/environment.ts";

const echo = ({ url }) => JSON.stringify(url);

describe("a URL", () => {
  test("has the source's parts, the template and the connector's parts, in that order", async () => {
    const http =
      'GET: "/a b/\\n  {$args.id}/?x=1&y={$args.none}", path: "$args.rest", queryParams: "x: $args.list none: $args.none"';
    const sdl = `type Query { url(id: ID, rest: [String], list: [Int], none: Int): String ${connect(http, "$")} }`;
    const { ask } = await depot(sdl, echo, {
      http: `path: "$(['s'])", queryParams: "key: $config.key"`,
      config: { key: "k&" },
    });
    expect(await ask('{ url(id: 7, rest: ["p/q", "r"], list: [2, null, 3]) }')).toEqual({
      data: { url: "/v1/s/a%20b/7/p%2Fq/r?key=k%26&x=1&y=&x=2&x=3" },
    });
  });

  test("holds a client's value as text, and never as a dot segment", async () => {
    const sdl = `scalar JSON type Query { url(a: JSON, b: String, c: [String]): String
      ${connect('GET: "/{$args.a}{$args.b}/x?q={$args.b}", path: "$args.c"', "$")} }`;
    const { ask, api } = await depot(sdl, echo);
    const url = (variables) =>
      ask("query ($a: JSON, $b: String, $c: [String]) { url(a: $a, b: $b, c: $c) }", variables);
    expect((await url({ a: "//other.test/%2e", b: "é#!'\ud800" })).data.url).toBe(
      "/v1/%2F%2Fother.test%2F%252e%C3%A9%23%21%27%EF%BF%BD/x?q=%C3%A9%23%21%27%EF%BF%BD",
    );
    expect((await url({ a: "...", b: "" })).data.url).toBe("/v1/.../x?q=");
    for (const variables of [{ a: "." }, { a: ".." }, { a: ".", b: "." }, { a: 1, c: [".."] }, { a: [1] }, { a: {} }]) {
      const result = await url(variables);
      expect([result.data, codesOf(result), result.errors[0].path]).toEqual([
        { url: null },
        ["CONNECTOR_INVALID_VALUE"],
        ["url"],
      ]);
    }
    expect(api.calls).toHaveLength(2);
  });

  test("takes no empty string for a whole segment, which would name another resource", async () => {
    const sdl = `type Query { a: Int ${connect('GET: "/"', "$")} } type Mutation {
      one(id: ID): String ${connect('DELETE: "/boats/{$args.id}?x=1"', "$")}
      listed(id: ID): String ${connect('DELETE: "/boats", path: "$([$args.id])"', "$")}
      part(id: ID): String ${connect('DELETE: "/boats/no{$args.id}?to=/{$args.id}"', "$")} }`;
    const { ask } = await depot(sdl, echo);
    const result = await ask('mutation { one(id: "") listed(id: "") part(id: "") }');
    expect([result.data, codesOf(result)]).toEqual([
      { one: null, listed: null, part: "/v1/boats/no?to=/" },
      Array(2).fill("CONNECTOR_INVALID_VALUE"),
    ]);
  });

  test.each([
    'DELETE: "/boats/{$args.id}?x=1"',
    'POST: "/boats/{$args.id}/sink"',
    'DELETE: "/boats/{$args.id}{$args.id}"',
    'DELETE: "/boats", path: "$args.id"',
    'DELETE: "/boats", path: "$([$args.id])"',
  ])("of a mutation takes no null or absent value for a segment: %s", async (http) => {
    const sdl = `type Query { a: Int ${connect('GET: "/"', "$")} } type Mutation { go(id: ID): String ${connect(http, "$")} }`;
    const { ask, api } = await depot(sdl, echo);
    const result = await ask("mutation { absent: go nulled: go(id: null) given: go(id: 7) }");
    expect([result.data, codesOf(result)]).toEqual([
      { absent: null, nulled: null, given: expect.stringContaining("/v1/boats/7") },
      Array(2).fill("CONNECTOR_INVALID_VALUE"),
    ]);
    expect(api.calls).toHaveLength(1);
  });

  test("has an empty segment for a null only where the call reads", async () => {
    const sdl = `type Query { list(id: ID): String ${connect('GET: "/boats/{$args.id}"', "$")} }
      type Mutation { fleet: Fleet ${connect('POST: "/fleet/"', "url: $")} }
      type Fleet { url: String scrap(id: ID): String ${connect('DELETE: "/boats/{$args.id}?in={$this.url}"', "$")} }`;
    const { ask, api } = await depot(sdl, echo);
    expect(await ask("{ list }")).toEqual({ data: { list: "/v1/boats/" } });
    expect(codesOf(await ask("mutation { fleet { scrap } }"))).toEqual(["CONNECTOR_INVALID_VALUE"]);
    expect(api.urls()).toEqual(["/v1/boats/", "/v1/fleet/"]);
  });
});

describe("headers", () => {
  const headers = `headers: [{ name: "X-A", value: "own {$args.text}" }, { name: "x-b", value: "own" }, { name: "x-none", value: "{$args.none}" },
    { name: "x-team", value: "{$request.headers.'x-team'->first}" }, { name: "x-env", value: "{$env.LISTED}|{$env.SECRET}" }]`;
  const sdl = `type Query { ok(text: String, none: String): Boolean ${connect(`GET: "/" ${headers}`, "$(true)")} }`;
  const http = 'headers: [{ name: "x-a", value: "source" }, { name: "x-user", from: "X-Who" }]';

  test("come from the source, the connector and the configuration, the last winning, and $env has only what is listed", async () => {
    const warnings = [];
    const logger = { info() {}, error() {}, warn: (_, message) => warnings.push(message) };
    const location = { headers: { "x-b": "configured" }, env: "LISTED" };
    const { ask, api } = await withEnvironment({ LISTED: "yes", SECRET: "no" }, () =>
      depot(sdl, echo, { http, location, logger }),
    );
    await ask('{ ok(text: "é") }', {}, { "x-who": "u1", "x-team": "t1", cookie: "c" });
    const sent = api.calls[0].headers;
    expect(sent).toMatchObject({ "x-b": "configured", "x-user": "u1", "x-team": "t1", "x-env": "yes|" });
    expect(Buffer.from(sent["x-a"], "latin1").toString()).toBe("own é");
    expect(Object.keys(sent).filter((name) => /cookie|none|who|content-type/.test(name))).toEqual([]);
    expect(warnings).toEqual([
      expect.stringContaining("reads $env.SECRET, and gets nothing. Allow it under locations.depot.env"),
    ]);
  });

  test("take no line break from a client", async () => {
    const { ask, api } = await depot(sdl, echo);
    expect(codesOf(await ask('{ ok(text: "a\\r\\nx-admin: 1") }'))).toEqual(["CONNECTOR_INVALID_VALUE"]);
    expect(api.calls).toEqual([]);
  });
});

describe("a body", () => {
  const types = "enum Fuel { DIESEL } input Order { id: ID ids: [ID] fuel: Fuel litres: Int = 5 note: String }";

  test("has the arguments as a GraphQL server would see them, whether literals or variables", async () => {
    const sdl = `${types} scalar Big type Mutation { fill(order: Order, rush: Boolean = false, n: Int, big: Big): Boolean
      ${connect('PUT: "/", body: "$args"', "$(true)")} }`;
    const { ask, api } = await depot(sdl, echo);
    await ask(
      'mutation ($n: Int = 3) { fill(order: { id: 1, ids: 2, fuel: DIESEL, note: "\\"}" }, n: $n, big: 9007199254740993) }',
    );
    await ask("mutation ($order: Order, $rush: Boolean) { fill(order: $order, rush: $rush) }", {
      order: { id: 1, note: null },
    });
    expect(api.calls.map(({ method, headers }) => [method, headers["content-type"]])).toEqual(
      Array(2).fill(["PUT", "application/json"]),
    );
    expect(api.calls.map(({ body }) => JSON.parse(body.replace("9007199254740993", '"all digits"')))).toEqual([
      { order: { id: "1", ids: ["2"], fuel: "DIESEL", litres: 5, note: '"}' }, rush: false, n: 3, big: "all digits" },
      { order: { id: "1", litres: 5, note: null }, rush: false },
    ]);
  });

  test("is a form if its content type says so", async () => {
    const http =
      'POST: "/", body: "$args", headers: { name: "content-type", value: "application/x-www-form-urlencoded" }';
    const { ask, api } = await depot(
      `${types} type Mutation { fill(order: Order): Boolean ${connect(http, "$(true)")} }`,
      echo,
    );
    await ask('mutation { fill(order: { id: null, ids: [1, 2], note: "a&b=c" }) }');
    expect(Object.fromEntries(new URLSearchParams(api.calls[0].body))).toEqual({
      "order[id]": "",
      "order[ids][0]": "1",
      "order[ids][1]": "2",
      "order[note]": "a&b=c",
      "order[litres]": "5",
    });
  });
});

describe("a reply", () => {
  const textIn = (charset, bytes) =>
    new Reply(200, Buffer.from(bytes), { "content-type": `text/plain; Charset=${charset}` });

  test("in an unknown charset fails its field", async () => {
    const { ask } = await depot(`type Query { get: String ${connect('GET: "/"', "$")} }`, () => textIn("runes", [97]));
    expect((await ask("{ get }")).errors).toMatchObject([
      {
        message: 'The location "depot" answered in an unknown charset.',
        extensions: { code: "INVALID_LOCATION_REPLY" },
      },
    ]);
  });

  test.each([
    ["text may be Latin-1", textIn("ISO-8859-1", [0xe9]), "é"],
    ["text may be Windows-1252", textIn('"windows-1252"', [0x80, 0x93]), "€“"],
    ["text may be UTF-16", textIn("utf-16; format=flowed", [0xff, 0xfe, 0xe9, 0]), "é"],
    ["an empty body is null", new Reply(204, ""), null],
    ["text is a string", new Reply(200, "[1]", { "content-type": "text/plain; charset=utf-8" }), "[1]"],
    ["text loses its byte order mark", new Reply(200, "\ufeffé", { "content-type": "text/plain" }), "é"],
    ["JSON may have a byte order mark and CRLF", new Reply(200, '\ufeff"é"\r\n'), "é"],
    ["JSON of any type is parsed", new Reply(200, "1", { "content-type": "Application/HAL+json" }), 1],
    ["anything else is null", new Reply(200, "<p>", { "content-type": "text/html" }), null],
  ])("%s", async (_, reply, body) => {
    const sdl = `scalar JSON type Query { get: JSON ${connect('GET: "/"', "body: $ status: $status tags: $response.headers.etag")} }`;
    reply.headers.etag = "e1";
    const { ask } = await depot(sdl, () => reply);
    expect(await ask("{ get }")).toEqual({ data: { get: { body, status: reply.status, tags: ["e1"] } } });
  });

  test.each(["{", "[".repeat(100_000) + "]".repeat(100_000)])(
    "that is no JSON, or is too deep, fails its field",
    async (body) => {
      const { ask } = await depot(`scalar JSON type Query { get: JSON ${connect('GET: "/"', "$")} }`, () => body);
      expect(codesOf(await ask("{ get }"))).toEqual(["INVALID_LOCATION_REPLY"]);
    },
  );

  test("that fails gives the mapped message, and the extensions of source and connector over the usual ones", async () => {
    const errors = 'errors: { extensions: "code: kind http: { why }" }';
    const sdl = `type Query { a: Int ${connect('GET: "/a"', "$", errors)} b: Int ${connect('GET: "/b"', "$")} }`;
    const source = `errors: { message: "$.why", extensions: "code: $('SOURCE') from: $('source')" }`;
    const answer = ({ path }) =>
      path === "/v1/a" ? new Reply(409, { why: "Tåken", kind: "TAKEN" }) : new Reply(500, "<html>");
    const { ask } = await depot(sdl, answer, { source });
    const common = (field) => ({
      service: "depot",
      from: "source",
      connector: { coordinate: `depot:Query.${field}@connect[0]` },
    });
    expect(await ask("{ a b }")).toEqual({
      data: { a: null, b: null },
      errors: [
        {
          message: "Tåken",
          path: ["a"],
          extensions: { code: "TAKEN", http: { status: 409, why: "Tåken" }, ...common("a") },
        },
        {
          message: "Request failed",
          path: ["b"],
          extensions: { code: "SOURCE", http: { status: 500 }, ...common("b") },
        },
      ],
    });
  });

  test("succeeds just if isSuccess gives true", async () => {
    const sdl = `type Query { n(status: Int, ok: Boolean): Int ${connect('GET: "/", queryParams: "$args"', "$.n", 'isSuccess: "$.ok"')} }`;
    const { ask } = await depot(
      sdl,
      ({ query }) => new Reply(Number(query.get("status")), { n: 1, ok: query.has("ok") || "yes" }),
    );
    const result = await ask("{ a: n(status: 404, ok: true) b: n(status: 200) }");
    expect([result.data, codesOf(result)]).toEqual([{ a: 1, b: null }, ["CONNECTOR_FETCH"]]);
  });

  test("cannot be multiplied past limits.responseSize by aliases", async () => {
    const sdl = `type Page { text: String } type Query { page: Page ${connect('GET: "/"', "text")} }`;
    const { ask } = await depot(sdl, () => ({ text: "x".repeat(600) }), { limits: { responseSize: 1000 } });
    expect(codesOf(await ask("{ page { a: text b: text } }"))).toEqual(["LOCATION_REPLY_TOO_LARGE"]);
  });
});

test("a base URL is filled in at the start, and a connector may have an absolute one", async () => {
  const { api: other } = await depot(`type Query { a: Int ${connect('GET: "/"', "$")} }`, echo);
  const { origin } = new URL(other.base);
  const sdl = `type Query { far: String @connect(http: { GET: "{$env.FAR}/far" }, selection: "$")
    near: String ${connect('GET: "near"', "$")} }`;
  const start = (env) => withEnvironment(env, () => depot(sdl, echo, { location: { env: ["FAR"] } }));
  await expect(start({})).rejects.toThrow('the baseURL "{$env.FAR}" gives no http:// or https:// URL');
  const { ask } = await start({ FAR: origin });
  expect(await ask("{ far near }")).toEqual({ data: { far: "/far", near: "/v1/near" } });
  expect(other.urls()).toEqual(["/far"]);
});

test("a source that the schema lacks is refused", async () => {
  const made = depot(`type Query { a: Int ${connect('GET: "/"', "$")} }`, echo, { location: { sources: { apy: {} } } });
  await expect(made).rejects.toThrow("locations.depot.sources.apy is no @source of that location. Did you mean api?");
});
