import { once } from "node:events";
import { request } from "node:http";
import { SignJWT, UnsecuredJWT } from "jose";
import { afterAll, afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { ClientRequest, OperationContext } from "../../../src/contracts/operation-context.ts";
import { tokens } from "../../../src/features/auth/tokens.ts";
import { routerWith, shared, signer } from "../../support/guarded-router.ts";
import { executing, httpService } from "../../support/service.ts";

const { cleanUp, run } = shared();
afterAll(run);
afterEach(() => vi.useRealTimers());

const [ours, spare, stranger, edwards] = await Promise.all([signer(), signer("two"), signer(), signer("ed", "EdDSA")]);
const sdl = "type Query { open: Int mine: Int @authenticated }";
const service = await httpService(executing(sdl, { open: 1, mine: 2 }), { cleanUp });
const { ask, url } = await routerWith(
  {
    jwt: { jwks: "keys.json", issuer: "club", audience: ["huts", "app"], algorithms: "es256" },
    defaults: { forwardHeaders: ["x-user"], claimHeaders: { "x-user": "sub", "x-org": "org.id" } },
    locations: {
      huts: { url: service.url, schema: "huts.graphql", claimHeaders: { "x-roles": "https://club.test/roles" } },
    },
  },
  { "huts.graphql": sdl, "keys.json": { keys: [spare.key, ours.key, edwards.key] } },
  cleanUp,
);
const valid = { iss: "club", aud: "app", sub: "ann" };
const now = () => Math.floor(Date.now() / 1000);

test("a valid token opens what is guarded, with or without a key id", async () => {
  for (const header of [{}, { kid: undefined }]) {
    expect((await ask("{ open mine }", await ours.bearer(valid, header))).data).toEqual({ open: 1, mine: 2 });
  }
  for (const headers of [{}, { authorization: "Basic YTpi" }]) {
    expect((await ask("{ open mine }", headers)).data).toEqual({ open: 1, mine: null });
  }
});

test.each([
  ["expired", () => ours.sign({ ...valid, exp: now() - 60 }), "has expired"],
  ["endless", () => ours.sign({ ...valid, exp: undefined }), 'lacks the "exp"'],
  ["early", () => ours.sign({ ...valid, nbf: now() + 60 }), 'wrong "nbf"'],
  ["another issuer's", () => ours.sign({ ...valid, iss: "them" }), 'wrong "iss"'],
  ["another audience's", () => ours.sign({ ...valid, aud: "bank" }), 'wrong "aud"'],
  ["unsigned", () => new UnsecuredJWT({ ...valid, exp: now() + 60 }).encode(), "not signed"],
  ["wrongly signed", () => stranger.sign(valid), "not signed"],
  ["wrongly signed, unnamed", () => stranger.sign(valid, { kid: undefined }), "not signed"],
  ["self-vouching", () => stranger.sign(valid, { jwk: stranger.key }), "not signed"],
  ["unlisted algorithm's", () => edwards.sign(valid), "not signed"],
  [
    "public key as secret",
    () =>
      new SignJWT({ ...valid, exp: now() + 60 })
        .setProtectedHeader({ alg: "HS256", kid: "one" })
        .sign(Buffer.from(JSON.stringify(ours.key))),
    "not signed",
  ],
  [
    "altered",
    async () => {
      const [real, other] = [await ours.sign(valid), await ours.sign({ ...valid, sub: "bob" })];
      await ask("{ open }", { authorization: `Bearer ${real}` });
      return other.replace(/[^.]*$/, real.split(".")[2]);
    },
    "not signed",
  ],
  ["garbled", () => "a.b", "no signed JWT"],
  ["empty", () => "", "no signed JWT"],
])("a token is refused before any fetch: %s", async (_, make, reason) => {
  const authorization = `Bearer ${await make()}`;
  const before = service.calls.length;
  const reply = await ask("{ open }", { authorization });
  expect(reply).toMatchObject({
    status: 401,
    errors: [{ message: expect.stringContaining(reason), extensions: { code: "UNAUTHENTICATED" } }],
  });
  expect(reply.headers.get("www-authenticate")).toBe('Bearer error="invalid_token"');
  expect(service.calls.length).toBe(before);
});

test("a token is judged when the body has come, and not when the headers did", async () => {
  const exp = now() + 60;
  const headers = await ours.bearer({ ...valid, exp });
  expect((await ask("{ mine }", headers)).data).toEqual({ mine: 2 });
  const late = request(url, {
    method: "POST",
    headers: { ...headers, "content-type": "application/json", expect: "100-continue" },
  });
  await once(late, "continue");
  vi.useFakeTimers({ toFake: ["Date"], now: (exp + 3600) * 1000 });
  const [response] = await once(late.end('{"query":"{ mine }"}'), "response");
  expect(response.resume().statusCode).toBe(401);
});

test("claims reach a location as headers that no client can supply", async () => {
  const seen = async (headers) => {
    await ask("{ open }", { "x-user": "root", "x-org": "1", ...headers });
    const got = service.calls.at(-1).headers;
    return ["x-user", "x-org", "x-roles", "authorization"].map(
      (name) => got[name] && `${Buffer.from(got[name], "latin1")}`,
    );
  };
  const claims = { ...valid, sub: "Zoë", org: { id: 7 }, "https://club.test/roles": ["a", "b"] };
  expect(await seen(await ours.bearer(claims))).toEqual(["Zoë", "7", '["a","b"]', undefined]);
  expect(await seen({})).toEqual([undefined, undefined, undefined, undefined]);
  expect((await seen(await ours.bearer({ ...valid, sub: undefined })))[0]).toBeUndefined();
  expect((await seen(await ours.bearer({ ...valid, sub: "a\r\nx-org: 1" }))).slice(0, 2)).toEqual([
    '"a\\r\\nx-org: 1"',
    undefined,
  ]);
  expect((await seen(await ours.bearer({ ...valid, sub: "root " })))[0]).toBe('"root "');
});

describe("the stage", () => {
  const usual = {
    algorithms: ["ES256"],
    header: "authorization",
    scopesClaim: "scope",
    clockTolerance: 0,
    refresh: 600_000,
  };
  function stageWith(settings) {
    const warnings = [];
    const stage = tokens({ ...usual, ...settings }, [], (cause) => warnings.push(cause));
    const passed = [];
    const run = stage.operation(async (context) => {
      passed.push(context);
      return { status: 200, scopes: context.scopes };
    });
    const admit = (headers) =>
      run(new OperationContext(Object.assign(new ClientRequest(), { credentials: { headers } })));
    return { warnings, admit, passed };
  }
  const statusOf = async (pending) => (await pending).status;
  const serving = (keys) => (response) => response.end(JSON.stringify({ keys }));

  test("knows a token again at once, but not after it has expired", async () => {
    const { admit, passed } = stageWith({ jwks: ours.jwks });
    const exp = now() + 60;
    const headers = await ours.bearer({ scope: "read  write", exp });
    await admit(headers);
    admit(headers);
    expect(passed[1]).toMatchObject({ scopes: ["read", "write"], claims: { exp } });
    vi.useFakeTimers({ toFake: ["Date"], now: (exp + 1) * 1000 });
    expect(await statusOf(admit(headers))).toBe(401);
  });

  test("takes another header and another claim, and can insist on a token", async () => {
    const { admit } = stageWith({ jwks: ours.jwks, header: "x-token", scopesClaim: "scp", required: true });
    expect(await admit({ "x-token": await ours.sign({ scp: ["a", 1], scope: "b" }) })).toMatchObject({ scopes: ["a"] });
    expect(await statusOf(admit(await ours.bearer()))).toBe(401);
  });

  test("follows a rotation at a URL, without a fetch for each unknown key", async () => {
    const keys = await httpService(serving([ours.key]));
    const { admit } = stageWith({ jwks: keys.url });
    expect(await statusOf(admit(await ours.bearer()))).toBe(200);
    const unknown = await Promise.all(Array.from({ length: 20 }, (_, n) => ours.bearer({}, { kid: `k${n}` })));
    expect(new Set(await Promise.all(unknown.map((headers) => statusOf(admit(headers)))))).toEqual(new Set([401]));
    expect(keys.calls.length).toBeLessThanOrEqual(2);
    keys.answer = serving([spare.key]);
    const next = await spare.bearer();
    await expect.poll(() => statusOf(admit(next)), { timeout: 10_000 }).toBe(200);
    expect(await statusOf(admit(await ours.bearer({ sub: "late" })))).toBe(401);
  });

  test("does not take a withdrawn key's token after refresh, however long it was idle", async () => {
    const keys = await httpService(serving([ours.key]));
    const { admit } = stageWith({ jwks: keys.url });
    expect(await statusOf(admit(await ours.bearer()))).toBe(200);
    keys.answer = serving([spare.key]);
    const clock = vi.spyOn(performance, "now").mockReturnValue(performance.now() + 601_000);
    onTestFinished(() => clock.mockRestore());
    expect(await statusOf(admit(await ours.bearer({ sub: "late" })))).toBe(401);
  });

  test("the last keys serve while their server hangs", async () => {
    const keys = await httpService(serving([ours.key]));
    expect(await statusOf(stageWith({ jwks: keys.url }).admit(await ours.bearer()))).toBe(200);
    keys.answer = () => {};
    const { admit, warnings } = stageWith({ jwks: keys.url });
    expect(await statusOf(admit(await ours.bearer()))).toBe(200);
    // The fetch has not yet been given up.
    expect(warnings).toEqual([]);
  });

  test("follows a redirect to the keys, but not for ever", async () => {
    const keys = await httpService(serving([ours.key]));
    const moved = await httpService((response) => response.writeHead(302, { location: keys.url }).end());
    expect(await statusOf(stageWith({ jwks: moved.url }).admit(await ours.bearer()))).toBe(200);
    const loop = await httpService((response) => response.writeHead(307, { location: "/again" }).end());
    const { admit, warnings } = stageWith({ jwks: loop.url });
    expect(await statusOf(admit(await ours.bearer()))).toBe(503);
    expect(warnings).toEqual(["it redirects more than 5 times"]);
  });

  test("says 503 while it has no keys, and keeps those it has through an outage and a reload", async () => {
    const down = (response) => response.writeHead(500).end();
    const keys = await httpService(down);
    const first = stageWith({ jwks: keys.url });
    const headers = await ours.bearer();
    expect(await statusOf(first.admit(headers))).toBe(503);
    expect(first.warnings).toHaveLength(1);
    keys.answer = serving([ours.key]);
    await expect.poll(() => statusOf(first.admit(headers)), { timeout: 10_000 }).toBe(200);
    keys.answer = down;
    expect(await statusOf(stageWith({ jwks: keys.url }).admit(headers))).toBe(200);
  });
});
