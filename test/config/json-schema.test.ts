// biome-ignore-all lint/suspicious/noTemplateCurlyInString: configurations read the environment so.
import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import { globSync } from "tinyglobby";
import { expect, test } from "vitest";
import { parse, parseAllDocuments } from "yaml";
import { configJsonSchema } from "../../src/config/json-schema.ts";
import { parseConfig } from "../../src/config/parse.ts";
import { configSchema } from "../../src/config/schema.ts";
import { runCommand } from "../support/command.ts";

const schema = configJsonSchema();
const validate = new Ajv({ allowUnionTypes: true }).compile(schema);

function verdicts(text) {
  const editor = validate(parse(text));
  try {
    return { editor, loader: Boolean(parseConfig(text, "serger.yaml", { LEVEL: "warn", PORT: "1" })) };
  } catch {
    return { editor, loader: false };
  }
}

test.each([
  ["", true],
  ["limits:\nlisten:\n  port:", true],
  ['{ log: { level: "${LEVEL}" }, listen: { port: "${PORT}" } }', true],
  ["locations: { a: { schema: a.graphql, overlay: [b.graphql], stitch: { field: a, key: id } } }", true],
  ["supergraph: supergraph.graphql", true],
  ["supergraph: { url: 'http://127.0.0.1', headers: { x-key: 1 } }", true],
  ["supergraph: { headers: {} }", false],
  ["log: { level: loud }", false],
  ["locations: { a: { timout: 1s } }", false],
  ["locations: { a: { stitch: [{ field: a }] } }", false],
  ["locations: { a: { schema: { file: a } } }", false],
  ["admin: { host: localhost }", false],
  ["limits: 3", false],
  ["access: { A: authenticated, B: { scopes: a }, C: { scopes: [a, b] }, D: { scopes: [[a], [b]] } }", true],
  ["{ defaults: { returnHeaders: [a, { from: b, to: c }] }, rateLimits: { requests: 1, per: 1s } }", true],
  ["{ jwt: { jwks: a.json, issuer: a }, cors: { origins: '*' } }", true],
  ["defaults: { forwardHeaders: { to: a } }", false],
  ["jwt: { issuer: a }", false],
])("an editor and the loader agree on %j", (text, isValid) => {
  expect(verdicts(text)).toEqual({ editor: isValid, loader: isValid });
});

test("both take every example, and the configurations in the manifests", () => {
  const texts = (pattern) => globSync(pattern).map((file) => readFileSync(file, "utf8"));
  const deployed = texts("config/deploy/kubernetes/*.yaml")
    .flatMap((text) => parseAllDocuments(text))
    .flatMap((document) => document.getIn(["data", "serger.yaml"]) ?? []);
  expect(deployed).toHaveLength(2);
  for (const text of [...texts("config/*/serger.yaml"), ...deployed]) {
    expect(verdicts(text), text).toEqual({ editor: true, loader: true });
  }
});

test("the command prints every key, with its default", async () => {
  const { properties } = JSON.parse((await runCommand(["config-schema"])).stdout);
  expect(Object.keys(properties)).toEqual(Object.keys(configSchema.shape));
  expect(properties.shutdown.properties.grace).toMatchObject({
    default: "20s",
    description: expect.stringContaining("a time"),
  });
});
