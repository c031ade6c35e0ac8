/** The graph that every path is tried on. Each root field gives an `Item`, whose joined fields show the features. */
import { executing, httpService } from "../../support/service.ts";

export const SCHEMAS = {
  items: `
    scalar Upload
    type Item { id: ID! }
    type Query { item: Item }
    type Mutation { store(file: Upload): Item }
    type Subscription { changed: Item }`,
  details: `
    directive @tag(name: String!) repeatable on FIELD_DEFINITION
    type Item {
      id: ID!
      name: String
      header(name: String!): String
      secret: String @requiresScopes(scopes: [["secrets"]])
      notes: String @visibility(profiles: ["staff"])
      costly: String @cost(weight: 1000)
      broken: String
      slow: String
      leaky: String
      warned: String
      locked: String
      kept: String
      margin: String @tag(name: "internal")
    }
    type Query { detailed(id: ID!): Item @stitch(key: "id") }`,
};

const HEADERS = ["x-forwarded", "x-user", "x-tenant", "traceparent", "x-app-zone"];
export const INVALIDATION_KEY = "k".repeat(32);

/** The selections that a manifest trusts. */
const SELECTIONS = [
  "name",
  "secret",
  "notes",
  "costly",
  "broken",
  "slow",
  "leaky",
  "warned",
  "locked",
  "kept",
  "margin",
  ...HEADERS.map((name) => `header(name: "${name}")`),
];

export const OPERATIONS = {
  query: (fields) => `query Probe { item { ${fields} } }`,
  deferred: (fields) => `query Probe { item { id ... @defer { ${fields} } } }`,
  upload: (fields) => `mutation Probe($file: Upload) { item: store(file: $file) { ${fields} } }`,
  subscription: (fields) => `subscription Probe { item: changed { ${fields} } }`,
};

export const MANIFEST = Object.fromEntries(
  Object.entries(OPERATIONS).flatMap(([kind, write]) =>
    SELECTIONS.map((fields) => [`${kind} ${fields}`, write(fields)]),
  ),
);

export const HOOKS = `
  export const headers = ["x-tenant"];
  export function onRequest({ headers, context }) {
    context.tenant = headers["x-tenant"];
    if (context.tenant === "banned") return { result: { errors: [{ message: "No.", extensions: { code: "BANNED" } }] } };
  }
  export const onFetch = (_, { context }) => context.tenant && { headers: { "x-tenant": "of " + context.tenant } };
  export const onReply = (result, { context }) => context.tenant && { ...result, extensions: { tenant: context.tenant } };`;

/** With `x-step`, each hook that `HOOKS` lacks leaves its mark. */
export const PLUGIN = `
  export default ({ mark }) => ({
    headers: ["x-step"],
    onOperation({ headers, operationType }) {
      if (headers["x-step"] === "refuse") return Response.json({ errors: [{ message: "No " + operationType, extensions: { code: "NOT_NOW" } }] }, { status: 403 });
    },
    onFetch: ({ location, url }, { headers }) => headers["x-step"] && location === "details" && { url: url + "?" + mark },
    onFetchReply({ location, result }, { headers }) {
      if (headers["x-step"] && location === "details") return { result: { ...result, errors: [{ message: "" }] } };
    },
    onError: (error, { headers }) => headers["x-step"] === "mark" && { message: mark + " " + error.extensions.code },
    onResponse: (_, { headers }) => headers["x-step"] === "mark" && { status: 207 },
  });`;

/** A subscription has two equal events. It then completes, unless `staysOpen` is set. */
export async function startServices(cleanUp) {
  const state = { staysOpen: false, slow: Promise.resolve("late"), waiting: 0, edition: 0 };
  const answer = executing(SCHEMAS.items, { item: { id: 1 }, store: { id: 1 } });
  const items = await httpService(
    async (response, { headers, body }) => {
      if (headers.accept === "text/event-stream") {
        const key = /\{ (\w+)/.exec(JSON.parse(body).query)[1];
        const event = `event: next\ndata: ${JSON.stringify({ data: { [key]: { id: 1 } } })}\n\n`;
        response.writeHead(200, { "content-type": headers.accept }).write(event + event);
        if (!state.staysOpen) response.end("event: complete\ndata:\n\n");
      } else if (headers["content-type"].startsWith("multipart/")) {
        await answer(response, { body: (await new Response(body, { headers }).formData()).get("operations") });
      } else await answer(response, { body });
    },
    { cleanUp },
  );
  const item = {
    name: "Kettle",
    header: ({ name }, headers) => headers[name],
    secret: "told",
    notes: "for staff",
    costly: "dear",
    broken: () => Object.assign(new Error("It broke"), { extensions: { code: "BROKEN" } }),
    leaky: () => new Error("db-7 is down"),
    margin: "wide",
    kept: (_, headers) => `${headers["x-user"]} ${state.edition}`,
    slow() {
      state.waiting++;
      return state.slow.finally(() => state.waiting--);
    },
  };
  const detail = executing(SCHEMAS.details, { detailed: item });
  const details = await httpService(
    (response, call) => {
      if (call.body.includes("kept")) response.setHeader("cache-control", "private, max-age=600");
      const status = call.body.includes("locked") ? 401 : call.body.includes("warned") && 200;
      if (!status) return detail(response, call);
      response
        .writeHead(status, { "content-type": "application/json" })
        .end('{"data":null,"extensions":{"warnings":["old"]}}');
    },
    { cleanUp },
  );
  return Object.assign(state, { urls: { items: items.url, details: details.url }, details });
}

/** The same for the daemon and the library. */
export function settingsOf({ urls, deadline }, folder) {
  return {
    locations: {
      items: { url: urls.items, uploads: true, subscriptions: { protocol: "sse" } },
      details: { url: urls.details, forwardHeaders: ["x-forwarded", "x-app-*"], claimHeaders: { "x-user": "sub" } },
    },
    defaults: { errors: { mask: true, keep: "BROKEN", status: 401 }, returnExtensions: "warnings" },
    responseCache: { invalidation: { key: INVALIDATION_KEY } },
    jwt: { jwks: `${folder}/keys.json`, clockTolerance: "0s" },
    visibility: { header: "x-profile", tags: { partner: { exclude: "internal" }, staff: {} } },
    limits: { cost: 100, batch: 2, ...(deadline ? { deadline } : { inflight: 2, subscriptions: 3 }) },
    rateLimits: [{ header: "x-client", requests: 4, per: "1h" }],
    persisted: { manifests: [`${folder}/manifest.json`], only: true },
    log: { operations: true },
  };
}
