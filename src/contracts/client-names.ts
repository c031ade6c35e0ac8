/** How clients name themselves. Anyone can write anything there, so a name is cut short and made safe to print. */
import type { Bytes } from "../base/bytes.ts";
import { type ClientIdentity, NO_CLIENT, type RequestHead } from "./operation-context.ts";

/** The headers of Apollo's clients, of Hive Router's and of Hive's SDK. The first pair that has a name counts. */
export const CLIENT_HEADERS = [
  { name: "apollographql-client-name", version: "apollographql-client-version" },
  { name: "graphql-client-name", version: "graphql-client-version" },
  { name: "x-graphql-client-name", version: "x-graphql-client-version" },
] as const;

const MOST_BYTES = 100;
const PLAIN = /^[ -~]*$/;

export function clientIn(head: Pick<RequestHead, "header">): ClientIdentity {
  for (const headers of CLIENT_HEADERS) {
    const name = head.header(headers.name);
    if (!name) continue;
    const version = head.header(headers.version);
    return { name: printable(name), version: version ? printable(version) : undefined };
  }
  return NO_CLIENT;
}

function printable(text: Bytes): string {
  if (text.length <= MOST_BYTES && PLAIN.test(text)) return text;
  return Buffer.from(text.slice(0, MOST_BYTES), "latin1")
    .toString()
    .replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, "\ufffd");
}
