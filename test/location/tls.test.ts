import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createSecureServer } from "node:http2";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { locationSettings } from "../../src/config/locations.ts";
import { parseConfig } from "../../src/config/parse.ts";
import { OperationContext } from "../../src/contracts/operation-context.ts";
import { connect } from "../../src/location/connect.ts";
import { connect as connector, depot } from "../support/connectors.ts";
import { folderWith } from "../support/folder.ts";
import { httpService } from "../support/service.ts";

const hasOpenssl = Boolean(process.env.CI) || spawnSync("openssl", ["version"]).status === 0;

describe.skipIf(!hasOpenssl)("a location that asks for a client certificate", async () => {
  const folder = folderWith({}, afterAll);
  const read = (name) => readFileSync(join(folder, name));
  const stops = [];
  let url = "";
  afterAll(() => stops.map((stop) => stop()));
  beforeAll(async () => {
    const make = (name, more) => {
      const line = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -days 2 -subj /CN=${name} -keyout ${name}.key -out ${name}.pem ${more}`;
      execFileSync("openssl", line.split(" "), { cwd: folder, stdio: "ignore" });
    };
    make("ca", "-nodes");
    make("other", "-nodes");
    make("server", "-nodes -CA ca.pem -CAkey ca.key -addext subjectAltName=DNS:huts.test");
    make("router", "-passout pass:sesame -CA ca.pem -CAkey ca.key");
    const options = {
      key: read("server.key"),
      cert: read("server.pem"),
      ca: read("ca.pem"),
      requestCert: true,
      allowHTTP1: true,
    };
    const service = await httpService(
      (response) => {
        response.setHeader("content-type", "text/plain");
        response.end(`${response.req.httpVersion} ${response.req.socket.getPeerCertificate().subject.CN}`);
      },
      { create: (handler) => createSecureServer(options, handler), cleanUp: (stop) => stops.push(stop) },
    );
    url = service.url.replace("http:", "https:");
  });

  const good = { ca: "ca.pem", cert: "router.pem", key: "router.key", passphrase: "sesame", serverName: "huts.test" };
  async function ask(tls, more = {}) {
    const { ca, ...own } = tls;
    const given = { defaults: { tls: { ca }, retries: 0 }, locations: { huts: { url, tls: own, ...more } } };
    const config = { ...parseConfig(JSON.stringify(given), "serger.json", {}), file: "serger.json", folder };
    const location = connect(locationSettings(config, "huts"));
    onTestFinished(() => location.close());
    const { body, failure } = await location.send({
      body: Buffer.from("{}"),
      kind: "query",
      context: new OperationContext(),
    });
    return failure ? `${failure.code}: ${failure.cause}` : body.toString();
  }

  test("is reached with our own authority, over either HTTP", async () => {
    expect([await ask(good), await ask(good, { http2: true })]).toEqual(["1.1 router", "2.0 router"]);
  });

  test("is reached so as a REST service too", async () => {
    const sdl = `type Query { peer: String ${connector('GET: "/"', "$")} }`;
    const tls = { ...good, ...Object.fromEntries(["ca", "cert", "key"].map((one) => [one, join(folder, good[one])])) };
    const peer = async (tls) => {
      const { ask } = await depot(sdl, () => null, { location: { tls, sources: { api: { url } } } });
      return ask("{ peer }");
    };
    expect(await peer(tls)).toEqual({ data: { peer: "1.1 router" } });
    expect((await peer({ ...tls, ca: undefined })).errors).toMatchObject([
      { extensions: { code: "LOCATION_UNREACHABLE" } },
    ]);
  });

  test.each([
    ["the system's authorities", { ca: undefined }, /certificate/],
    ["another authority", { ca: "other.pem" }, /certificate/],
    ["another name", { serverName: "trails.test" }, /does not match/],
    ["its address for a name", { serverName: undefined }, /does not match/],
    ["no certificate", { cert: undefined, key: undefined }, /./],
    ["a stranger's certificate", { cert: "other.pem", key: "other.key" }, /./],
  ])("is not reached with %s", async (_, change, cause) => {
    const outcome = await ask({ ...good, ...change });
    expect(outcome).toMatch(/^LOCATION_UNREACHABLE/);
    expect(outcome).toMatch(cause);
  });

  test("a wrong key, passphrase or scheme is found before any request", async () => {
    await expect(ask({ ...good, key: "other.key" })).rejects.toThrow("other.key is not the key of router.pem");
    await expect(ask({ ...good, passphrase: undefined })).rejects.toThrow("needs its passphrase");
    await expect(ask(good, { url: "http://huts.test/" })).rejects.toThrow("locations.huts.tls needs an https:// URL");
  });
});
