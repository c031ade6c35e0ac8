/** Sets headers over a list of names and values in turn. */
export function setHeaders(headers: readonly string[], set: Readonly<Record<string, string>>): string[] {
  const kept = headers.filter((_, index) => !Object.hasOwn(set, headers[index - (index % 2)] ?? ""));
  return [...kept, ...Object.entries(set).flat()];
}
