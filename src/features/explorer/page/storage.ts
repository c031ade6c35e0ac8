/**
 * Where GraphiQL keeps its state. Headers often hold a token, so they stay in the storage of this browser tab, which
 * outlasts a reload and ends with the tab. The lasting storage gets all else.
 */
import type { Storage } from "@graphiql/toolkit";

const PREFIX = "graphiql:";
const HEADERS = `${PREFIX}headers`;
/** Each is JSON whose operations have their `headers`. */
const WITH_HEADERS = ["tabState", "queries", "favorites"].map((name) => PREFIX + name);

const ownKeys = (): string[] => Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));

const withoutHeaders = (json: string): string =>
  JSON.stringify(JSON.parse(json), (key, value) => (key === "headers" ? null : value));

export function pageStorage(): Storage {
  const storage: Storage = {
    getItem: (key) => sessionStorage.getItem(key) ?? localStorage.getItem(key),
    setItem(key, value) {
      if (key === HEADERS || WITH_HEADERS.includes(key)) sessionStorage.setItem(key, value);
      if (key === HEADERS) localStorage.removeItem(key);
      else localStorage.setItem(key, WITH_HEADERS.includes(key) ? withoutHeaders(value) : value);
    },
    removeItem(key) {
      sessionStorage.removeItem(key);
      localStorage.removeItem(key);
    },
    clear() {
      for (const key of [HEADERS, ...ownKeys()]) storage.removeItem(key);
    },
    get length() {
      return ownKeys().length;
    },
  };
  // Earlier releases left tokens in the history.
  for (const key of [HEADERS, ...WITH_HEADERS]) {
    const value = storage.getItem(key);
    if (value) storage.setItem(key, value);
  }
  return storage;
}
