/** A router in this process, with real services behind it and keys to sign its tokens. */
import { join } from "node:path";
import { exportJWK, generateKeyPair, SignJWT } from "jose";
import { onTestFinished } from "vitest";
import { Daemon } from "../../src/daemon/daemon.ts";
import { folderWith } from "./folder.ts";
import { loaderOf } from "./loader.ts";

export async function routerWith(settings, files = {}, cleanUp = onTestFinished) {
  const whole = { log: { level: "silent" }, ...settings, listen: { port: 0, ...settings.listen } };
  const config = join(folderWith({ "serger.json": whole, ...files }, cleanUp), "serger.json");
  const daemon = await Daemon.start(loaderOf({ config }));
  cleanUp(() => daemon.stop());
  await daemon.ready;
  const post = (body, headers = {}) =>
    fetch(daemon.url, {
      method: "POST",
      headers: { "content-type": "application/json", ...headers },
      body: JSON.stringify(body),
    });
  async function ask(query, headers = {}, variables = undefined) {
    const response = await post({ query, variables }, headers);
    return { status: response.status, headers: response.headers, ...(await response.json()) };
  }
  return { daemon, url: daemon.url, ask, post };
}

export async function signer(kid = "one", alg = "ES256") {
  const { publicKey, privateKey } = await generateKeyPair(alg);
  const key = { ...(await exportJWK(publicKey)), kid };
  const sign = (claims = {}, header = {}) =>
    new SignJWT({ exp: Math.floor(Date.now() / 1000) + 600, ...claims })
      .setProtectedHeader({ alg, kid, ...header })
      .sign(privateKey);
  const bearer = async (...given) => ({ authorization: `Bearer ${await sign(...given)}` });
  return { key, jwks: { keys: [key] }, sign, bearer };
}

/** A `cleanUp` for what the tests of a file share. Pass `run` to `afterAll`. */
export function shared() {
  const steps = [];
  const cleanUp = (step) => void steps.unshift(step);
  const run = async () => {
    for (const step of steps) await step();
  };
  return { cleanUp, run };
}
