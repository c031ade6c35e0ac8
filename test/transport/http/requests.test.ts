import { once } from "node:events";
import { request } from "node:http";
import { buffer } from "node:stream/consumers";
import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { ApolloClient, gql, HttpLink, InMemoryCache } from "@apollo/client";
import { Defer20220824Handler, GraphQL17Alpha9Handler } from "@apollo/client/incremental";
import { BatchHttpLink } from "@apollo/client/link/batch-http";
import { createClient } from "graphql-sse";
import { describe, expect, onTestFinished, test } from "vitest";
import { eventually, post } from "../../support/client.ts";
import { listen, PLAYED, sharedRadio, socketClient } from "../../support/radio.ts";
import { TRANSPORTS } from "../../support/transports.ts";

const DEFERRED = "{ song(id: 2) { id title ... @defer { rank } } }";
const PRESS = "mutation($s: Sleeve!) { press(sleeve: $s) }";
const codeOf = ({ status, json }) => [status, json.errors?.[0].extensions.code];

describe.each(TRANSPORTS)("on %s", (transport) => {
  const radio = sharedRadio({
    listen: { transport },
    limits: { batch: 4, bodySize: "3mb" },
    compression: true,
    locations: { songs: { uploads: true } },
  });
  const apollo = (options) =>
    new ApolloClient({ link: new HttpLink({ uri: radio.url }), cache: new InMemoryCache(), ...options });

  describe("@defer", () => {
    test.each([Defer20220824Handler, GraphQL17Alpha9Handler])(
      "Apollo Client with $name has the first part before the deferred location has answered",
      async (Handler) => {
        const release = radio.charts.hold();
        onTestFinished(release);
        const seen = [];
        const watched = apollo({ incrementalHandler: new Handler() }).watchQuery({ query: gql(DEFERRED) });
        const watching = watched.subscribe(({ data, dataState }) => seen.push({ dataState, ...data?.song }));
        onTestFinished(() => watching.unsubscribe());
        await eventually(() => expect(seen.at(-1)).toMatchObject({ dataState: "streaming", title: "Étude 2" }));
        release();
        await eventually(() =>
          expect(seen.at(-1)).toMatchObject({ dataState: "complete", title: "Étude 2", rank: 20 }),
        );
      },
    );

    test("a client that asks for no format gets one whole reply", async () => {
      const song = { id: "2", title: "Étude 2", rank: 20 };
      expect((await post(radio.url, { query: DEFERRED })).json).toEqual({ data: { song } });
    });

    test.each([
      ["graphql-ws", () => socketClient(radio.url)],
      ["graphql-sse", () => createClient({ url: radio.url })],
    ])("%s gets the parts as results", async (_, client) => {
      const { ended, results } = listen(client(), DEFERRED);
      expect(await ended).toBe("complete");
      expect(results).toEqual([
        { data: { song: { id: "2", title: "Étude 2" } }, hasNext: true },
        { incremental: [{ data: { rank: 20 }, path: ["song"] }], hasNext: false },
      ]);
    });

    test("a client that leaves after the first part cancels the deferred fetch", async () => {
      onTestFinished(radio.charts.hold());
      radio.charts.calls.length = 0;
      const headers = { "content-type": "application/json", accept: "multipart/mixed" };
      const sent = request(radio.url, { method: "POST", headers }).end(JSON.stringify({ query: DEFERRED }));
      const [response] = await once(sent, "response");
      await eventually(() => expect(radio.charts.calls).toHaveLength(1));
      response.destroy();
      await eventually(() => expect(radio.charts.calls[0].cancelled).toBe(true));
      await eventually(async () => expect(await radio.metric("serger_http_requests_in_flight")).toBe(0));
    });
  });

  describe("uploads", () => {
    async function upload(operations, map, files, headers = { "apollo-require-preflight": "1" }) {
      const body = new FormData();
      body.set("operations", JSON.stringify(operations));
      body.set("map", JSON.stringify(map));
      for (const [name, file] of Object.entries(files)) body.set(name, file);
      const response = await fetch(radio.url, { method: "POST", headers, body });
      return { status: response.status, json: await response.json() };
    }
    const press = { query: PRESS, variables: { s: { front: null, back: null, note: "é" } } };
    const file = new File([Buffer.from([0, 255, 13, 10])], 'día "1".png', { type: "image/png" });
    const described = 'día "1".png image/png 00ff0d0a';

    test("a file arrives with its name, type and bytes, at each of its paths", async () => {
      const { json } = await upload(press, { a: ["variables.s.front", "variables.s.back"] }, { a: file });
      expect(json).toEqual({ data: { press: [described, described, "é"] } });
      expect(radio.songs.calls.at(-1).headers).toMatchObject({
        "apollo-require-preflight": "true",
        "graphql-preflight": "1",
      });
    });

    test.each(["x-apollo-operation-name", "graphql-preflight"])("%s also proves a preflight", async (name) => {
      const { json } = await upload(press, { a: ["variables.s.front"] }, { a: file }, { [name]: "1" });
      expect(json).toEqual({ data: { press: [described, null, "é"] } });
    });

    test("in an array, only the request that holds the file sends it", async () => {
      const { json } = await upload([press, press], { a: ["1.variables.s.back"] }, { a: file });
      expect(json.map(({ data }) => data.press[1])).toEqual([null, described]);
    });

    test("a file for a location without uploads is refused before any part of the mutation runs", async () => {
      const before = radio.songs.calls.length;
      const operations = { query: "mutation($d: Upload) { skip submit(demo: $d) }", variables: { d: null } };
      expect(codeOf(await upload(operations, { a: ["variables.d"] }, { a: file }))).toEqual([200, "UPLOAD_NOT_TAKEN"]);
      expect(radio.songs.calls).toHaveLength(before);
    });

    test("a file is no string", async () => {
      const operations = { query: PRESS, variables: { s: { note: null } } };
      expect(codeOf(await upload(operations, { a: ["variables.s.note"] }, { a: file }))).toEqual([
        200,
        "BAD_USER_INPUT",
      ]);
    });

    test.each([
      [{ a: ["query"] }],
      [{ a: ["variables.s.note"] }],
      [{ a: ["variables.__proto__.__proto__"] }],
      [{ a: "variables.s.front" }],
      [{ b: ["variables.s.front"] }],
      [[]],
    ])("the map %j is refused", async (map) => {
      expect(codeOf(await upload(press, map, { a: file }))).toEqual([400, "BAD_REQUEST"]);
    });

    test("a form needs proof of a preflight, and must fit limits.bodySize", async () => {
      expect(codeOf(await upload(press, {}, {}, {}))).toEqual([400, "PREFLIGHT_REQUIRED"]);
      const large = new File([Buffer.alloc(3 << 20)], "large");
      expect(codeOf(await upload(press, { a: ["variables.s.front"] }, { a: large }))).toEqual([413, "BODY_TOO_LARGE"]);
    });

    test("a form that is cut off anywhere, or has no boundary, is refused", async () => {
      const part = (name, text) => `--b\r\ncontent-disposition: form-data; name="${name}"\r\n\r\n${text}\r\n`;
      const whole = `${part("operations", '{"query":"{__typename}"}')}${part("map", "{}")}--b--`;
      const send = (body, type = "multipart/form-data; boundary=b") =>
        post(radio.url, body, { headers: { "content-type": type, "apollo-require-preflight": "1" } });
      expect((await send(whole)).json).toEqual({ data: { __typename: "Query" } });
      expect((await send(whole, "multipart/form-data")).status).toBe(400);
      for (let length = 0; length < whole.length; length++)
        expect([length, (await send(whole.slice(0, length))).status]).toEqual([length, 400]);
    });
  });

  describe("arrays", () => {
    test("Apollo Client's batch gets each its own answer", async () => {
      const client = apollo({ link: new BatchHttpLink({ uri: radio.url }) });
      const query = gql("query($t: String) { echo(text: $t) }");
      const results = await Promise.all(["a", "b"].map((t) => client.query({ query, variables: { t } })));
      expect(results.map(({ data }) => data.echo)).toEqual(["a", "b"]);
    });

    test("a bad request costs only its own item, and the length is bounded", async () => {
      const { json } = await post(radio.url, [{ query: "{" }, 5, { query: PLAYED }, { query: DEFERRED }]);
      expect(json.map(({ errors, data }) => errors?.[0].extensions.code ?? data.song.rank)).toEqual([
        "GRAPHQL_PARSE_FAILED",
        "BAD_REQUEST",
        "SUBSCRIPTION_NEEDS_STREAM",
        20,
      ]);
      for (const length of [0, 5])
        expect(codeOf(await post(radio.url, Array(length).fill({ query: "{ echo }" })))).toEqual([400, "BAD_REQUEST"]);
    });
  });

  test.each([
    ["gzip, deflate, br", 2000, "br"],
    ["br;q=0.5, GZIP", 2000, "gzip"],
    ["*, br;q=0", 2000, "gzip"],
    ["deflate", 2000, undefined],
    ["gzip", 10, undefined],
  ])("with accept-encoding %s, a reply of %i letters has the encoding %s", async (accepted, length, encoding) => {
    const headers = { "content-type": "application/json", "accept-encoding": accepted };
    const query = `{ echo(text: "${"x".repeat(length)}") }`;
    const [response] = await once(
      request(radio.url, { method: "POST", headers }).end(JSON.stringify({ query })),
      "response",
    );
    const decode = { br: brotliDecompressSync, gzip: gunzipSync }[encoding] ?? String;
    expect(JSON.parse(decode(await buffer(response))).data.echo).toHaveLength(length);
    expect([response.headers["content-encoding"], response.headers.vary]).toEqual([encoding, "accept-encoding"]);
  });
});
