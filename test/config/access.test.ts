import { join } from "node:path";
import { expect, test } from "vitest";
import { loadConfig } from "../../src/config/config.ts";
import { makeDeployment } from "../../src/router/deployment.ts";
import { readInputs } from "../../src/router/supergraphs/inputs.ts";
import { loadSupergraph } from "../../src/supergraph/file/index.ts";
import { runCommand } from "../support/command.ts";
import { folderWith } from "../support/folder.ts";

const filesWith = (yaml) => ({
  "serger.yaml": `locations: { huts: { url: "https://huts.test/", schema: huts.graphql } }\n${yaml}`,
  "huts.graphql": "type Hut { price: Int } input Stay { nights: Int } type Query { hut(stay: Stay): Hut }",
  "private.json": { keys: [{ kty: "EC", d: "x" }] },
  "key.pem": "not a key",
});
async function deploy(yaml) {
  const config = loadConfig({ config: join(folderWith(filesWith(yaml)), "serger.yaml") });
  return makeDeployment(config, await readInputs(config));
}

test.each([
  [
    "access: { Hut.prize: authenticated }",
    "access.Hut.prize is no output type or field of the supergraph. Did you mean Hut.price?",
  ],
  ["access: { Stay.nights: authenticated }", "access.Stay.nights is no output type or field"],
  ["access: { Hut: admin }", 'must be "authenticated", or a mapping'],
  ["access: { Hut: { scope: a, scopes: a } }", "Did you mean scopes?"],
  ["access: { Hut: { scope: a } }", "access.Hut.scopes is missing: it must be a list of scopes."],
  ["cors: { credentials: true }", 'cors.origins is missing: it must be "*", or an origin'],
  ["access: { Hut: { scopes: [] } }", "must not be an empty list"],
  ["access: { Hut: { scopes: a b } }", "no space"],
  ['cors: { origins: "*", credentials: true }', "any site could then act for your users"],
  ["cors: { origins: https://app.test/page }", "an origin with no path"],
  ["jwt: { jwks: k.json, algorithms: none }", "must be one of RS256"],
  ["jwt: { jwks: missing.json }", "missing.json"],
  ["jwt: { jwks: key.pem }", "is no JWKS"],
  ["jwt: { jwks: private.json }", "only public keys"],
  ["defaults: { claimHeaders: { x-user: sub } }", "has claimHeaders, but no way to read a token"],
  ["rateLimits: { claim: sub, requests: 1, per: 1s }", "a rate limit by claim, but no way"],
  ["rateLimits: { requests: 1, per: 1500ms }", "whole number of seconds"],
  ["rateLimits: { header: a, claim: b, requests: 1, per: 1s }", "not by both"],
  ["defaults: { forwardHeaders: { from: a, too: b } }", "Did you mean to?"],
  ["defaults: { forwardHeaders: { to: b } }", "from is missing"],
  ["defaults: { returnHeaders: { from: content-type } }", "the router sets"],
  ["replyHeaders: { access-control-allow-origin: x }", "the router sets"],
  ["defaults: { tls: { ca: key.pem } }", "key.pem holds no certificate"],
  ["defaults: { tls: { key: key.pem } }", "cert and key go together"],
])("%s is refused", async (yaml, message) => {
  await expect(deploy(yaml)).rejects.toThrow(message);
});

const RULES = "access: { Hut.price: { scopes: [a, b] }, Hut: { scopes: [[a], [b]] } }";

test("rules with no way to authenticate are warned of", async () => {
  expect((await deploy(RULES)).warnings).toEqual([expect.stringMatching(/and 1 more are guarded.*Set jwt\.jwks/)]);
});

test("the rules go into the supergraph that compose writes", async () => {
  const { stdout } = await runCommand(["compose"], { cwd: folderWith(filesWith(RULES)) });
  expect(Object.fromEntries(loadSupergraph(stdout).access)).toEqual({
    "Hut.price": [{ needs: "scopes", anyOf: [["a", "b"]] }],
    Hut: [{ needs: "scopes", anyOf: [["a"], ["b"]] }],
  });
});
