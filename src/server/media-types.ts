/** What a client sends and accepts. GraphQL over HTTP, "Media Types". */

export const JSON_HEADERS: readonly string[] = ["content-type", "application/json; charset=utf-8"];
export const GRAPHQL_HEADERS: readonly string[] = ["content-type", "application/graphql-response+json; charset=utf-8"];

const JSON_TYPE = /^application\/json\s*(;|$)/i;
const OTHER_CHARSET = /;\s*charset=(?!"?utf-?8"?\s*(;|$))/i;
const QUALITY = /;\s*q=([\d.]+)/;

/**
 * Nothing but JSON is taken, which is also what stops forged requests: a browser sends a POST of that type from another
 * site's page only after a preflight.
 */
export function isJson(contentType: string | undefined): boolean {
  if (contentType === "application/json") return true;
  return contentType !== undefined && JSON_TYPE.test(contentType) && !OTHER_CHARSET.test(contentType);
}

// A deployment has few kinds of client, and each always sends the same header.
const formats = new Map<string, readonly string[] | null>();
const MOST_FORMATS = 64;

/** `JSON_HEADERS` or `GRAPHQL_HEADERS`, or null if the client takes neither. */
export function replyFormat(accept: string | undefined): readonly string[] | null {
  if (accept === undefined || accept === "application/json" || accept === "*/*") return JSON_HEADERS;
  let format = formats.get(accept);
  if (format === undefined) {
    format = negotiate(accept);
    if (formats.size === MOST_FORMATS) formats.clear();
    formats.set(accept, format);
  }
  return format;
}

function negotiate(accept: string): readonly string[] | null {
  const qualities = new Map<string, number>();
  for (const range of accept.toLowerCase().split(",")) {
    const [type = ""] = range.split(";", 1);
    if (!OTHER_CHARSET.test(range)) qualities.set(type.trim(), Number(QUALITY.exec(range)?.[1] ?? 1));
  }
  const wildcard = qualities.get("application/*") ?? qualities.get("*/*") ?? 0;
  const json = qualities.get("application/json") ?? wildcard;
  // Older clients send a wildcard and cannot read the newer type's statuses, so it has to be named.
  const graphql = qualities.get("application/graphql-response+json") ?? (json > 0 ? 0 : wildcard);
  if (graphql > 0 && graphql >= json) return GRAPHQL_HEADERS;
  return json > 0 ? JSON_HEADERS : null;
}
