import { isFree } from "../../bench/program.ts";

const BLOCK = 500;
const first = 10_000 + BLOCK * (Number(process.env.VITEST_POOL_ID ?? 0) % 40);
let taken = Math.floor(Math.random() * BLOCK);

/**
 * A port that stays free while its server is down. It lies below those that the system hands out, to outgoing
 * connections too, and in a block that no other test worker uses.
 */
export async function reservePort() {
  for (let tries = 0; tries < BLOCK; tries++) {
    const port = first + (taken++ % BLOCK);
    if (await isFree(port)) return port;
  }
  throw new Error(`Every port from ${first} to ${first + BLOCK - 1} is in use.`);
}
