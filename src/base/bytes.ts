/**
 * Text that is never decoded. UTF-8 is read as Latin-1, so each character of a string stands for one byte, and is
 * written back the same way. That saves decoding, widening and encoding text that only passes through.
 */

/** Each character is one byte of UTF-8, or a lone surrogate, which has none. For ASCII it equals the text. */
export type Bytes = string;

const NOT_ASCII = /[^\0-\x7f]/;
const WIDE_RUN = /[^\0-\x7f\p{Surrogate}]+/gu;
const BYTE_RUN = /[\x80-\xff]+/g;

export function toBytes(text: string): Bytes {
  return NOT_ASCII.test(text) ? text.replace(WIDE_RUN, (run) => Buffer.from(run).toString("latin1")) : text;
}

export function fromBytes(bytes: Bytes): string {
  return NOT_ASCII.test(bytes) ? bytes.replace(BYTE_RUN, (run) => Buffer.from(run, "latin1").toString()) : bytes;
}
