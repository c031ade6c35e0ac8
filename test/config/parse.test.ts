// biome-ignore-all lint/suspicious/noTemplateCurlyInString: this is how the configuration names variables
import fc from "fast-check";
import { expect, test } from "vitest";
import { ConfigError } from "../../src/base/config-error.ts";
import { readText } from "../../src/base/text-files.ts";
import { parseConfig } from "../../src/config/parse.ts";

const parse = (text, environment = {}) => parseConfig(text, "serger.yaml", environment);

function faults(text, environment) {
  try {
    parse(text, environment);
  } catch (error) {
    expect(error).toBeInstanceOf(ConfigError);
    return error.message;
  }
  throw new Error("it was accepted");
}

test("an empty file has the defaults", () => {
  expect(parse("# nothing yet\n")).toMatchObject({
    listen: { host: "127.0.0.1", port: 4000, transport: "auto" },
    threads: { front: 1, planners: 1 },
    limits: { bodySize: 2 ** 21, depth: 64, tokens: 100_000, planTime: 5000, inflight: 4096, responseSize: 2 ** 26 },
    shutdown: { grace: 20_000 },
    compose: { poll: 0 },
  });
});

test("units and words may be in any letter case", () => {
  const settings = parse(`
    limits: { bodySize: 1.5 MiB, responseSize: 2048, planTime: 250MS }
    defaults: { timeout: 2m, dialect: Federation, dedupe: "True", forwardHeaders: Authorization }`);
  expect(settings.limits).toMatchObject({ bodySize: 1_572_864, responseSize: 2048, planTime: 250 });
  expect(settings.defaults).toEqual({
    timeout: 120_000,
    dialect: "federation",
    dedupe: true,
    forwardHeaders: ["authorization"],
  });
});

test("a key with nothing under it is left out", () => {
  expect(parse("limits:\n  # depth: 3\nsupergraph: null").limits.depth).toBe(64);
});

test("no-break spaces around a key are spaces, and those in a value stay", () => {
  const text = "defaults:\n__headers:_\n____a:_b_c".replaceAll("_", "\u00a0");
  expect(parse(text).defaults.headers).toEqual({ a: "b\u00a0c" });
});

test("a number in a header stays as written", () => {
  expect(parse("defaults: { headers: { X-Version: 1.10, x-id: 007, x-on: true } }").defaults.headers).toEqual({
    "x-version": "1.10",
    "x-id": "007",
    "x-on": "true",
  });
});

test("anchors and merge keys share settings", () => {
  const { locations } = parse("locations:\n  a: &slow { timeout: 9s }\n  b: { <<: *slow, retries: 0 }");
  expect(locations.b).toEqual({ timeout: 9000, retries: 0 });
});

test("variables are read as text, and add nothing to the structure", () => {
  const text = `
    listen:
      port: \${PORT}
    defaults:
      dedupe: \${DEDUPE:-true}
      headers: { a: "\${KEY}", b: "\${EMPTY:-north}-\${EMPTY}", c: "$\${KEY} costs $5" } # \${UNSET}`;
  const settings = parse(text, { PORT: "8080", KEY: 'x", d: "$& ${PORT}\n', EMPTY: "" });
  expect(settings.listen.port).toBe(8080);
  expect(settings.defaults).toEqual({
    dedupe: true,
    headers: { a: 'x", d: "$& ${PORT}', b: "north-", c: "${KEY} costs $5" },
  });
});

test("every fault is told, with its line and the way out", () => {
  expect(
    faults(`listen: { port: 70000 }
locatons: {}
locations:
  shop:
    url: localhost:4001
    timout: 5s
    Retries: 1
    timeout: 30
    stitch:
      - { field: byId, key: id }
      - { field: bySku }
    headers: { content-length: 3, x-key: "a\\nb" }
  "7": {}
limits: 5`),
  ).toMatchInlineSnapshot(`
    "serger.yaml:1:11: listen.port must be a whole number from 0 to 65535.
    serger.yaml:2:1: locatons is not a known key. Did you mean locations?
    serger.yaml:5:5: locations.shop.url must be an http:// or https:// URL with no user or password in it (credentials go under headers).
    serger.yaml:6:5: locations.shop.timout is not a known key. Did you mean timeout?
    serger.yaml:7:5: locations.shop.Retries is not a known key. Did you mean retries?
    serger.yaml:8:5: locations.shop.timeout must be a time above 0 with its unit, such as 500ms, 30s or 5m, of at most 24 days.
    serger.yaml:11:9: locations.shop.stitch.1.key is missing: it must be some text.
    serger.yaml:12:16: locations.shop.headers.content-length must be the name of a header, and none that describes the connection, such as content-length.
    serger.yaml:12:35: locations.shop.headers.x-key must be text on one line.
    serger.yaml:13:3: locations.7 needs a name with more than digits in it.
    serger.yaml:14:1: limits must be a mapping, with keys such as bodySize, depth, tokens."
  `);
});

test("faults of variables and of YAML", () => {
  expect(faults("a: 1\nsupergraph: ${GRAPH}/${constructor}/${oops")).toMatchInlineSnapshot(`
    "serger.yaml:2:13: The environment variable GRAPH is not set. Set it, or give a fallback: \${GRAPH:-fallback}.
    serger.yaml:2:13: The environment variable constructor is not set. Set it, or give a fallback: \${constructor:-fallback}.
    serger.yaml:2:13: Write a variable as \${NAME} or \${NAME:-fallback}, and a plain \${ as $\${."
  `);
  expect(faults("listen: { port: ${PORT} }")).toMatchInlineSnapshot(
    `"serger.yaml:1:18: This is not valid YAML: Unexpected flow-map-start at node end. Within braces or brackets, write "\${NAME}" in quotes."`,
  );
  expect(faults("locations:\n  a: {}\n  a: {}")).toMatchInlineSnapshot(
    `"serger.yaml:3:3: This is not valid YAML: Map keys must be unique."`,
  );
  expect(faults("locations:\n\ta: {}")).toMatchInlineSnapshot(
    `"serger.yaml:2:1: This is not valid YAML: Tabs are not allowed as indentation."`,
  );
  expect(faults('// the shop\n{ "limits": {} }')).toContain("A comment starts with #.");
  expect(faults("type Query { a }")).toMatchInlineSnapshot(
    `"serger.yaml:1:1: The configuration must be a mapping, with keys such as listen, threads, admin."`,
  );
  expect(faults("locations:\n  - url: http://a")).toMatchInlineSnapshot(
    `"serger.yaml:1:1: locations must be a mapping, with a \`name: value\` on each line."`,
  );
});

test("a secret in a bad value is not repeated", () => {
  expect(faults("locations: { a: { url: 'http://me:${P}@a' } }", { P: "hunter2" })).not.toContain("hunter2");
});

test("any text gives settings or a message with a line", () => {
  const words =
    "locations|limits|depth|url|headers|__proto__|: |\n|  |- |{|}|[|]|,|&a |*a|<<|? |1|~|${A}|'|!!binary |---";
  const texts = fc.array(fc.constantFrom(...words.split("|")), { maxLength: 14 }).map((parts) => parts.join(""));
  const check = (text) => {
    try {
      return parse(text).limits.tokens > 0;
    } catch (error) {
      return error instanceof ConfigError && /^serger\.yaml:\d+:\d+: /.test(error.message);
    }
  };
  fc.assert(fc.property(texts, check), { seed: 1, numRuns: 3000 });
});

test.each([
  ["subgraphs: { a: {} }", "subgraphs is not a known key. In its place serger has locations."],
  ["traffic_shaping: { all: 1 }", "In its place serger has defaults,"],
  ["locations: { a: { routing_url: x } }", "locations.a.routing_url is not a known key. In its place serger has url."],
  ["mcp: true", "mcp is not a known key. Choose from listen, "],
  ['locations: { a: { schema: "sub\\s.graphql" } }', "In a path, write / between folders."],
  [
    "locations: { a: { url: $API_URL } }",
    "$API_URL is plain text here. For the environment variable, write ${API_URL}.",
  ],
])("%s is answered with the way out", (text, expected) => {
  expect(faults(text)).toContain(expected);
});

test("a variable without braces stays text, with a warning", () => {
  const warnings = [];
  const text = 'defaults:\n  headers: { authorization: Bearer $API_KEY, price: US$10, word: pa$SWORD, ok: "${A:-b}" }';
  const { defaults } = parseConfig(text, "serger.yaml", {}, (warning) => warnings.push(warning));
  expect(defaults.headers.authorization).toBe("Bearer $API_KEY");
  expect(warnings).toEqual([expect.stringMatching(/^serger.yaml:2:29: \$API_KEY is plain text/)]);
});

test.skipIf(process.platform === "win32")("a path with a backslash that is not found says so", () => {
  expect(() => readText("sub\\s.graphql")).toThrow("Write / between folders");
});
