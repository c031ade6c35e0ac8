/** Headers as undici takes them without a copy: lower-case names and values in turn. */

export function setHeaders(headers: readonly string[], set: Readonly<Record<string, string>>): string[] {
  const kept = headers.filter((_, index) => !Object.hasOwn(set, headers[index - (index % 2)] ?? ""));
  return [...kept, ...Object.entries(set).flat()];
}

/** Each of `later` replaces those of its name, but a cookie or a `vary` is added to them. */
export function withLaterHeaders(headers: readonly string[], later: readonly string[]): readonly string[] {
  if (headers.length === 0) return later;
  const all: string[] = [];
  for (let index = 0; index < headers.length; index += 2) {
    const name = headers[index] ?? "";
    if (name === "set-cookie" || name === "vary" || !hasHeader(later, name)) all.push(name, headers[index + 1] ?? "");
  }
  for (const one of later) all.push(one);
  return all;
}

export function hasHeader(headers: readonly string[], name: string): boolean {
  for (let index = 0; index < headers.length; index += 2) if (headers[index] === name) return true;
  return false;
}

/** A copy with one more header, unless it has one of that name. */
export function withDefaultHeader(headers: string[], name: string, value: string): string[] {
  if (hasHeader(headers, name)) return headers;
  const all = withRoom(headers, 2);
  all[headers.length] = name;
  all[headers.length + 1] = value;
  return all;
}

/** Made at its full size: a copy that then has to grow costs a small request a hundredth of its time. */
function withRoom(headers: readonly string[], more: number): string[] {
  const all = new Array<string>(headers.length + more);
  for (let index = 0; index < headers.length; index++) all[index] = headers[index] ?? "";
  return all;
}

/**
 * Adds a trace's headers to a fetch's. One that names the parent span replaces one that was forwarded, since a location
 * must get just one. A `tracestate` or `baggage` that the configuration sets or forwards is kept.
 */
export function withTraceHeaders(headers: readonly string[], trace: readonly string[]): string[] {
  const all = withRoom(headers, trace.length);
  let { length } = headers;
  for (let index = 0; index < trace.length; index += 2) {
    const name = trace[index] ?? "";
    const value = trace[index + 1] ?? "";
    let at = 0;
    while (at < headers.length && headers[at] !== name) at += 2;
    if (at === headers.length) {
      all[length++] = name;
      all[length++] = value;
    } else if (name !== "tracestate" && name !== "baggage") all[at + 1] = value;
  }
  return length === all.length ? all : all.slice(0, length);
}

export function recordOf(headers: readonly string[]): Record<string, string> {
  return Object.fromEntries(
    headers.flatMap((name, index) => (index % 2 === 0 ? [[name, headers[index + 1] ?? ""]] : [])),
  );
}
