const QUALITY = /;\s*q=([\d.]+)/;

/** How much a client wants each of the two encodings, from 0 for not at all to 1. */
export function acceptedEncodings(acceptEncoding = ""): { readonly br: number; readonly gzip: number } {
  const qualities = new Map<string | undefined, number>();
  for (const range of acceptEncoding.toLowerCase().split(","))
    qualities.set(range.split(";", 1)[0]?.trim(), Number(QUALITY.exec(range)?.[1] ?? 1));
  const others = qualities.get("*") ?? 0;
  return { br: qualities.get("br") ?? others, gzip: qualities.get("gzip") ?? others };
}
