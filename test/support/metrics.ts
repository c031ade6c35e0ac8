import { request } from "undici";

/** Each sample, by its name and labels as they are printed. */
export function samplesOf(text) {
  return Object.fromEntries([...text.matchAll(/^([^#\n].*) (\S+)$/gm)].map(([, key, value]) => [key, Number(value)]));
}

/** Tests poll this, so it does without the slower `fetch`. */
export async function scrape(url) {
  const { body } = await request(new URL("/metrics", url));
  return samplesOf(await body.text());
}
