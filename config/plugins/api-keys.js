// Lets in only clients that have a key, and gives each key's scopes to the access rules.
// The options hold SHA-256 digests, so that the configuration gives no key away.
import { hash } from "node:crypto";

/** @type {import("serger").PluginFactory<{ header?: string, keys: { owner: string, sha256: string, scopes?: string[] }[] }>} */
export default ({ header = "x-api-key", keys }) => {
  const byDigest = new Map(keys.map((key) => [key.sha256.toLowerCase(), key]));
  return {
    headers: [header],
    onRequest({ headers, context }) {
      const given = headers[header.toLowerCase()];
      const key = given && byDigest.get(hash("sha256", given));
      if (!key) {
        const error = { message: `Send a valid key in ${header}.`, extensions: { code: "UNAUTHENTICATED" } };
        return { status: 401, headers: { "www-authenticate": "ApiKey" }, errors: [error] };
      }
      context.owner = key.owner;
      return { scopes: key.scopes ?? [] };
    },
  };
};
