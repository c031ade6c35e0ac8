// Stands in for an identity provider: writes a new public key to jwks.json, and prints a token with the given scopes.
import { writeFileSync } from "node:fs";
import { exportJWK, generateKeyPair, SignJWT } from "jose";

const { publicKey, privateKey } = await generateKeyPair("ES256");
writeFileSync("jwks.json", JSON.stringify({ keys: [await exportJWK(publicKey)] }));

const token = new SignJWT({ scope: process.argv.slice(2).join(" ") })
  .setProtectedHeader({ alg: "ES256" })
  .setAudience("huts")
  .setExpirationTime("1d");
console.log(await token.sign(privateKey));
