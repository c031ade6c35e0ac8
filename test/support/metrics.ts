/** Each sample of /metrics, by its name and labels as they are printed. */
export async function scrape(url) {
  const text = await (await fetch(new URL("/metrics", url))).text();
  return Object.fromEntries([...text.matchAll(/^([^#\n].*) (\S+)$/gm)].map(([, key, value]) => [key, Number(value)]));
}
