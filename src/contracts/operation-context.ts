import type { Trace } from "../features/telemetry/trace.ts";
import type { Files } from "../location/files.ts";

const NO_HEADERS = Object.freeze({});
/** A subscription would otherwise gather them for as long as it lasts. */
const MOST_RETURNED = 256;

/** The client of one request, as far as locations need to know it. */
export class Client {
  /** Its identity's, by lower-case name. They may be known later than the client, but before its first fetch. */
  headers: Readonly<Record<string, string>>;
  /** Whether it has stopped waiting for the reply. */
  gone = false;
  /** Set wherever tracing is on. */
  trace: Trace | undefined;
  /** What it has uploaded. */
  files: Files | undefined;
  /** The headers that locations gave for its reply, each distinct one once. */
  returned: (readonly [name: string, value: string])[] | undefined;
  // A plain list, since an AbortController with one listener costs 8 µs.
  #listeners: (() => void)[] | undefined;

  constructor(headers: Readonly<Record<string, string>> = NO_HEADERS) {
    this.headers = headers;
  }

  give(name: string, value: string): void {
    // A browser keeps the last of a cookie's values, so one that comes again moves to the end.
    const others = this.returned?.filter((known) => known[0] !== name || known[1] !== value) ?? [];
    this.returned = [...others.slice(1 - MOST_RETURNED), [name, value]];
  }

  onLeave(listener: () => void): void {
    this.#listeners ??= [];
    this.#listeners.push(listener);
  }

  /** A client that stays for long would otherwise keep every finished fetch in memory. */
  offLeave(listener: () => void): void {
    const listeners = this.#listeners;
    const index = listeners?.indexOf(listener) ?? -1;
    if (!listeners || index < 0) return;
    const last = listeners.pop();
    if (last && index < listeners.length) listeners[index] = last;
  }

  leave(): void {
    if (this.gone) return;
    this.gone = true;
    const listeners = this.#listeners ?? [];
    this.#listeners = undefined;
    for (const listener of listeners) listener();
  }
}
