/** Compresses whole replies, by `accept-encoding`, on Node's pool of threads. */
import { brotliCompress, type CompressCallback, constants, gzip } from "node:zlib";
import { acceptedEncodings } from "../../base/accept-encoding.ts";
import type { Exchange } from "../../contracts/exchange.ts";

export type Encoding = "br" | "gzip" | "identity";

/** A smaller reply fits one packet anyway. */
const SMALLEST = 1024;
const VARY = ["vary", "accept-encoding"];

// The default levels are meant for files that are compressed once.
const COMPRESS = {
  br: (body: Buffer, done: CompressCallback) =>
    brotliCompress(body, { params: { [constants.BROTLI_PARAM_QUALITY]: 4 } }, done),
  gzip: (body: Buffer, done: CompressCallback) => gzip(body, { level: 4 }, done),
};

export function encodingFor(acceptEncoding?: string): Encoding {
  const { br, gzip } = acceptedEncodings(acceptEncoding);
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
