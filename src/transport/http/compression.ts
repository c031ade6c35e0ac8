/** Compresses whole replies, by `accept-encoding`, on Node's pool of threads. */
import { brotliCompress, type CompressCallback, constants, gzip } from "node:zlib";
import type { Exchange } from "../../contracts/exchange.ts";

export type Encoding = "br" | "gzip" | "identity";

/** A smaller reply fits one packet anyway. */
const SMALLEST = 1024;
const VARY = ["vary", "accept-encoding"];
const QUALITY = /;\s*q=([\d.]+)/;

// The default levels are meant for files that are compressed once.
const COMPRESS = {
  br: (body: Buffer, done: CompressCallback) =>
    brotliCompress(body, { params: { [constants.BROTLI_PARAM_QUALITY]: 4 } }, done),
  gzip: (body: Buffer, done: CompressCallback) => gzip(body, { level: 4 }, done),
};

export function encodingFor(acceptEncoding = ""): Encoding {
  const qualities = new Map<string | undefined, number>();
  for (const range of acceptEncoding.toLowerCase().split(","))
    qualities.set(range.split(";", 1)[0]?.trim(), Number(QUALITY.exec(range)?.[1] ?? 1));
  const [br = 0, gzip = 0] = ["br", "gzip"].map((name) => qualities.get(name) ?? qualities.get("*"));
  if (br > 0 && br >= gzip) return "br";
  return gzip > 0 ? "gzip" : "identity";
}

export function replyCompressed(
  exchange: Exchange,
  encoding: Encoding,
  status: number,
  headers: readonly string[],
  body: Buffer,
): void {
  const plain = (): void => exchange.reply(status, [...headers, ...VARY], body);
  if (encoding === "identity" || body.length < SMALLEST) return void plain();
  COMPRESS[encoding](body, (error, compressed) => {
    if (error) plain();
    else exchange.reply(status, [...headers, ...VARY, "content-encoding", encoding], compressed);
  });
}
