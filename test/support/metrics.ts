/** Each sample, by its name and labels as they are printed. */
export function samplesOf(text) {
  return Object.fromEntries([...text.matchAll(/^([^#\n].*) (\S+)$/gm)].map(([, key, value]) => [key, Number(value)]));
}

export async function scrape(url) {
  return samplesOf(await (await fetch(new URL("/metrics", url))).text());
}
