/** The client of one request, as far as locations need to know it. */
export class Client {
  /** The client's request headers that some setting reads, by lower-case name. */
  readonly headers: Readonly<Record<string, string>>;
  /** Whether it has stopped waiting for the reply. */
  gone = false;
  // A plain list, since an AbortController with one listener costs 8 µs.
  #listeners: (() => void)[] | undefined;

  constructor(headers: Readonly<Record<string, string>> = {}) {
    this.headers = headers;
  }

  onLeave(listener: () => void): void {
    this.#listeners ??= [];
    this.#listeners.push(listener);
  }

  leave(): void {
    if (this.gone) return;
    this.gone = true;
    for (const listener of this.#listeners ?? []) listener();
  }
}
