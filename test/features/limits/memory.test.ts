import { once } from "node:events";
import { connect } from "node:net";
import { describe, expect, onTestFinished, test } from "vitest";
import { compose, createRouter } from "../../../src/index.ts";
import { eventually, post } from "../../support/client.ts";
import { startRouter } from "../../support/daemon.ts";
import { JOIN, JOINED, library } from "../../support/library.ts";
import { samplesOf, scrape } from "../../support/metrics.ts";
import { listen, socketClient, startRadio } from "../../support/radio.ts";
import { TRANSPORTS } from "../../support/transports.ts";

const HELD = "serger_memory_held_bytes";
const MB = 1 << 20;
const codeOf = ({ status, json }) => [status, json.errors?.[0].extensions.code];
const head = (length) =>
  `POST /graphql HTTP/1.1\r\nhost: router\r\ncontent-type: application/json\r\ncontent-length: ${length}\r\n\r\n`;

describe.each(TRANSPORTS)("on %s", (transport) => {
  async function start(memory) {
    const { folder, books } = await library({ listen: { transport }, limits: { memory } });
    const router = await startRouter(folder);
    const held = async () => (await scrape(router.url))[HELD];
    /** It reads nothing. */
    async function sendRaw(text) {
      const socket = connect(Number(new URL(router.url).port), "127.0.0.1").on("error", () => {});
      onTestFinished(() => void socket.destroy());
      await once(socket, "connect");
      socket.pause().write(text);
      return socket;
    }
    return { router, books, held, sendRaw };
  }

  test("a reply that is not read counts, large ones get 503 beside it, and small ones are served", async () => {
    const { router, books, held, sendRaw } = await start("40mb");
    const usual = books.answer;
    const large = JSON.stringify({ data: { user: "x".repeat(12 * MB) } });
    books.answer = (response, call) => (call.body.includes("user") ? response.end(large) : usual(response, call));
    const body = '{"query":"{ user }"}';
    const unread = await sendRaw(head(body.length) + body);
    await eventually(async () => expect(await held()).toBeGreaterThanOrEqual(24 * MB));

    const refused = await router.ask("{ user }");
    expect([...codeOf(refused), refused.headers.get("retry-after")]).toEqual([503, "MEMORY_FULL", "1"]);
    expect((await router.ask(JOIN)).json).toEqual(JOINED);
    unread.destroy();
    await eventually(async () => expect(await held()).toBe(0));
    expect((await router.ask("{ user }")).json.data.user).toHaveLength(12 * MB);
  });

  test("bodies count as they arrive, and once they fill the budget a new request gets 503", async () => {
    const { router, held, sendRaw } = await start("256kb");
    expect(codeOf(await router.ask(`{ user }${" ".repeat(300_000)}`))).toEqual([503, "MEMORY_FULL"]);
    await eventually(async () => expect(await held()).toBe(0));
    const sockets = [];
    for (let count = 1; count <= 7; count++) {
      sockets.push(await sendRaw(head(MB) + " ".repeat(32 * 1024)));
      await eventually(async () => expect(await held()).toBe(count * 32 * 1024));
    }
    expect((await router.ask(JOIN)).json).toEqual(JOINED);
    // A chunk counts for 256 bytes more than it has.
    sockets.push(await sendRaw(head(MB) + " ".repeat(32 * 1024 - 256)));
    await eventually(async () => expect(await held()).toBe(256 * 1024));
    expect(codeOf(await post(router.url, { query: JOIN }))).toEqual([503, "MEMORY_FULL"]);
    for (const socket of sockets) socket.destroy();
    await eventually(async () => expect(await held()).toBe(0));
  });

  test("a subscription holds its variables while it lasts, and each event until it is taken", async () => {
    const radio = await startRadio({ listen: { transport }, limits: { memory: "4mb" } });
    const query = "subscription ($on: String) { played(on: $on) { title } }";
    const client = listen(socketClient(radio.url), { query, variables: { on: "x".repeat(100_000) } });
    await eventually(() => expect(radio.songs.listeners()).toBe(1));
    expect(await radio.metric(HELD)).toBeGreaterThan(100_000);
    for (let count = 1; count <= 6; count++) {
      radio.songs.play(count, { title: "x".repeat(MB / 2) });
      await eventually(() => expect(client.results).toHaveLength(count));
    }
    radio.songs.play(7, { title: "x".repeat(4 * MB) });
    expect(await client.ended).toMatchObject([{ extensions: { code: "MEMORY_FULL" } }]);
    await eventually(async () => expect(await radio.metric(HELD)).toBe(0));
  });
});

test("the library has the budget too, and a mutation that has run is not told to come again", async () => {
  const supergraph = compose({ locations: { a: "type Query { text: String } type Mutation { text: String }" } });
  const a = () => ({ data: { text: "x".repeat(2 * MB) } });
  const router = createRouter({ supergraph, locations: { a }, limits: { memory: "1mb" } });
  onTestFinished(router.close);
  const errors = [{ extensions: { code: "MEMORY_FULL" } }];
  const query = await router.execute({ query: "{ text }" });
  expect(query).toMatchObject({ errors });
  expect(query).not.toHaveProperty("data");
  expect(await router.execute({ query: "mutation { text }" })).toMatchObject({ data: { text: null }, errors });
  expect(samplesOf(router.metrics())[HELD]).toBe(0);
});
