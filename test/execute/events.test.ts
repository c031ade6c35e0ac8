import { expect, test } from "vitest";
import { fromPlainValues } from "../../src/base/plain-values.ts";
import { graphOf } from "../support/graph.ts";

const locations = {
  news: { sdl: `type Story { id: ID! } type Query { top: Story } type Subscription { told(topic: String): Story }` },
  votes: {
    sdl: `type Story { id: ID! votes: Int } type Query { voted(id: ID!): Story @stitch(key: "id") }`,
    root: { voted: ({ id }) => ({ id, votes: id * 10 }) },
  },
};
const story = (id) => ({ body: Buffer.from(JSON.stringify({ data: { told: { id } } })) });

async function eventsOf(news, query = "subscription { told { votes } }", variables = {}) {
  const { graph } = graphOf(locations, { subscriptions: { news }, onError() {} });
  const { events } = await graph.execute({ query, variables: fromPlainValues(variables), subscriptions: true });
  const all = [];
  for await (const { body, code } of events) all.push({ ...JSON.parse(body), ...(code && { fatal: true }) });
  return all;
}

test("each event is joined, and the location gets the client's variables", async () => {
  let asked = "";
  async function* news({ body }) {
    asked = JSON.parse(body);
    yield* [story(1), story(2)];
  }
  expect(await eventsOf(news, "subscription($t: String) { told(topic: $t) { votes } }", { t: "bees" })).toEqual([
    { data: { told: { votes: 10 } } },
    { data: { told: { votes: 20 } } },
  ]);
  expect(Object.values(asked.variables)).toEqual(["bees"]);
});

test("a failure is the last event, and has no data", async () => {
  async function* news() {
    yield* [{ failure: { code: "LOST", reason: "broke off" } }, story(1)];
  }
  const error = { message: 'The location "news" broke off.', path: ["told"], extensions: { code: "LOST" } };
  const events = await eventsOf(news);
  expect(events).toMatchObject([{ errors: [error], fatal: true }]);
  expect(events[0]).not.toHaveProperty("data");
});

test("a stream that throws ends with an error that tells nothing of it", async () => {
  async function* news() {
    yield story(1);
    throw new Error("secret");
  }
  expect((await eventsOf(news))[1]).toEqual({
    errors: [{ message: "The router failed to run the operation.", extensions: { code: "INTERNAL_SERVER_ERROR" } }],
    fatal: true,
  });
});

test("a subscription needs a client that takes events, and a location that gives them", async () => {
  const { ask } = graphOf(locations);
  const codeOf = async (more) => (await ask("subscription { told { id } }", {}, more)).errors[0].extensions.code;
  expect(await codeOf({})).toBe("SUBSCRIPTION_NEEDS_STREAM");
  expect(await codeOf({ subscriptions: true })).toBe("SUBSCRIPTION_NOT_SERVED");
});
