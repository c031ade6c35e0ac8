import { hash } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { ApolloClient, gql, HttpLink, InMemoryCache } from "@apollo/client";
import { PersistedQueryLink } from "@apollo/client/link/persisted-queries";
import { createClient } from "graphql-sse";
import { describe, expect, onTestFinished, test } from "vitest";
import { loadConfig } from "../../../src/config/config.ts";
import { readManifests } from "../../../src/config/manifests.ts";
import { AutomaticDocuments } from "../../../src/features/persisted-documents/automatic-documents.ts";
import { eventually, post } from "../../support/client.ts";
import { startRouter } from "../../support/daemon.ts";
import { folderWith } from "../../support/folder.ts";
import { library } from "../../support/library.ts";
import { listen, sharedRadio, socketClient, startRadio } from "../../support/radio.ts";
import { hasRedis, startRedis } from "../../support/redis.ts";
import { TRANSPORTS } from "../../support/transports.ts";

const sha256 = (text) => hash("sha256", text);
const byHash = (sha256Hash) => ({ extensions: { persistedQuery: { version: 1, sha256Hash } } });
const echo = (text) => `query Echo { echo(text: "${text}") }`;
const answerOf = ({ data, errors }) => errors?.[0].extensions.code ?? data.echo;
const ask = async ({ url }, body) => answerOf((await post(url, body)).json);

describe.each(TRANSPORTS)("automatic persisted queries on %s", (transport) => {
  const radio = sharedRadio({ listen: { transport }, persisted: { size: "4kb" } });

  test("Apollo Client sends the text once, and then only its hash, also after a reload", async () => {
    const methods = [];
    const noting = (url, init) => methods.push(init.method) && fetch(url, init);
    const link = new PersistedQueryLink({ sha256, useGETForHashedQueries: true }).concat(
      new HttpLink({ uri: radio.url, fetch: noting }),
    );
    const apollo = new ApolloClient({ link, cache: new InMemoryCache() });
    const run = async () => (await apollo.query({ query: gql(echo("é")), fetchPolicy: "no-cache" })).data.echo;
    expect(await run()).toBe("é");
    await radio.daemon.reload();
    expect(await run()).toBe("é");
    expect(methods).toEqual(["GET", "POST", "GET"]);
  });

  test("a miss has status 200, whatever the client accepts", async () => {
    const headers = { accept: "application/graphql-response+json" };
    const { status, json } = await post(radio.url, byHash(sha256("unknown")), { headers });
    expect([status, answerOf(json)]).toEqual([200, "PERSISTED_QUERY_NOT_FOUND"]);
  });

  test("a wrong hash is refused, and the oldest documents make room", async () => {
    expect(await ask(radio, { query: echo("a"), ...byHash(sha256("b")) })).toBe("PERSISTED_QUERY_HASH_MISMATCH");
    expect(await ask(radio, byHash(5))).toBe("BAD_REQUEST");
    const texts = [..."abc"].map((letter) => echo(letter) + " ".repeat(1500));
    for (const query of texts) await ask(radio, { query, ...byHash(sha256(query)) });
    expect(await ask(radio, byHash(sha256(texts[0])))).toBe("PERSISTED_QUERY_NOT_FOUND");
    expect(await ask(radio, byHash(sha256(texts[2])))).toBe("c");
  });
});

test("fronts tell each other of the documents that they are given", async () => {
  const [one, other] = [1, 2].map(() => new AutomaticDocuments(1000, { amongFronts: true }));
  onTestFinished(() => void [one.close(), other.close()]);
  one.keep(sha256("{ a }"), "{ a }");
  await eventually(async () => expect(await other.get(sha256("{ a }"))).toBe("{ a }"));
});

test.skipIf(!hasRedis)("replicas share them through Redis", async () => {
  const cache = { redis: (await startRedis()).url, timeout: "10s" };
  const [one, other] = await Promise.all([startRadio({ cache }), startRadio({ cache })]);
  await ask(one, { query: echo("é"), ...byHash(sha256(echo("é"))) });
  await eventually(async () => expect(await ask(other, byHash(sha256(echo("é"))))).toBe("é"));
});

test("turned off, they are refused in the words that make a client stop trying", async () => {
  const radio = await startRadio({ persisted: { automatic: false } });
  expect((await post(radio.url, byHash(sha256("a")))).json.errors[0].message).toBe("PersistedQueryNotSupported");
  expect(await ask(radio, { query: echo("a"), ...byHash(sha256(echo("a"))) })).toBe("a");
});

describe("trusted documents", () => {
  const apollo = {
    format: "apollo-persisted-query-manifest",
    version: 1,
    operations: [{ id: "a1", name: "Echo", type: "query", body: echo("apollo") }],
  };
  const radio = sharedRadio(
    { persisted: { only: true, manifests: ["apollo.json", "relay.json", "codegen.json"] } },
    {
      "apollo.json": `\ufeff${JSON.stringify(apollo, null, 2).replaceAll("\n", "\r\n")}`,
      "relay.json": Buffer.from(`\ufeff${JSON.stringify({ r1: echo("relé") })}`, "utf16le"),
      "codegen.json": { "sha256:c1": echo("codegen") },
    },
  );

  test("each tool's manifest and each way to name a document works, and none waits for a plan", async () => {
    expect(await ask(radio, { operationName: "Echo", ...byHash("a1") })).toBe("apollo");
    expect(await ask(radio, { doc_id: "r1" })).toBe("relé");
    expect(await ask(radio, { id: "r1", query: null })).toBe("relé");
    expect(await ask(radio, byHash("c1"))).toBe("codegen");
    expect(answerOf(await (await fetch(`${radio.url}?documentId=sha256:c1`)).json())).toBe("codegen");
    expect(await ask(radio, { query: echo("relé") })).toBe("relé");
    expect(await radio.metric('serger_plan_cache_lookups_total{result="miss"}')).toBe(0);
  });

  test("all else is refused, on every protocol", async () => {
    const query = echo("other");
    for (const body of [
      { query },
      { query, ...byHash(sha256(query)) },
      { query, ...byHash("a1") },
      { id: "__proto__" },
    ])
      expect(await ask(radio, body)).toBe("DOCUMENT_NOT_TRUSTED");
    expect(answerOf({ errors: await listen(socketClient(radio.url), query).ended })).toBe("DOCUMENT_NOT_TRUSTED");
    const overSse = listen(createClient({ url: radio.url }), query);
    const trusted = listen(socketClient(radio.url), { query: "", ...byHash("a1") });
    await Promise.all([overSse.ended, trusted.ended]);
    expect([...overSse.results, ...trusted.results].map(answerOf)).toEqual(["DOCUMENT_NOT_TRUSTED", "apollo"]);
  });

  test("a reload reads the manifests again, and keeps the old if one is broken", async () => {
    writeFileSync(join(radio.folder, "relay.json"), "{");
    await radio.daemon.reload();
    expect(await ask(radio, { id: "r1" })).toBe("relé");
    writeFileSync(join(radio.folder, "relay.json"), JSON.stringify({ r2: echo("new") }));
    await radio.daemon.reload();
    expect([await ask(radio, { id: "r1" }), await ask(radio, { id: "r2" })]).toEqual(["DOCUMENT_NOT_TRUSTED", "new"]);
  });

  test("the log names each document that no profile can run", async () => {
    const { folder } = await library({ persisted: { manifests: "m.json" }, visibility: { header: "x-profile" } });
    const conditional = "query($b: Boolean!) { open @skip(if: $b) }";
    writeFileSync(
      join(folder, "m.json"),
      JSON.stringify({ old: "{ gone }", staff: "{ book { price } }", conditional }),
    );
    const router = await startRouter(folder);
    expect(router.log.match(/m\.json.*?cannot run\. Cannot query/g)).toEqual([
      'm.json: the document \\"old\\" cannot run. Cannot query',
    ]);
    expect(router.log.match(/cannot run/g)).toHaveLength(1);
  });

  test.each([
    [{ "a.json": "{" }, /a\.json is not valid JSON/],
    [{ "a.json": ["{ a }"] }, /a\.json is not a manifest/],
    [{ "a.json": { x: "{\n a(" } }, /a\.json: the document "x" is not GraphQL, in its line 2/],
    [{ "a.json": { x: "{ a }" }, "b.json": { x: "{ b }" } }, /"x" has one text in .*a\.json and another in .*b\.json/],
    [{}, /persisted\.only would refuse everything/],
  ])("the manifests %j are refused", (files, message) => {
    const folder = folderWith({
      ...files,
      "serger.yaml": { persisted: { only: true, manifests: Object.keys(files) } },
    });
    expect(() => readManifests(loadConfig({ config: join(folder, "serger.yaml") }))).toThrow(message);
  });
});
