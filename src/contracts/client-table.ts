import type { ClientIdentity } from "./operation-context.ts";

/** Stands for the names, or for a name's versions, that found no room. */
const OTHER_CLIENTS = "(other)";
/** So that one name's versions cannot take the room of all other names. */
const MOST_VERSIONS = 50;

/** A value for each client and version. Clients choose those, so beyond a bound they share values. */
export class ClientTable<Value> {
  /** How many get a value of their own. */
  most: number;
  readonly #create: () => Value;
  readonly #byName = new Map<string | undefined, Map<string | undefined, Value>>();
  #size = 0;

  constructor(most: number, create: () => Value) {
    this.most = most;
    this.#create = create;
  }

  of({ name, version }: ClientIdentity): Value {
    const versions = this.#byName.get(name);
    const known = versions?.get(version);
    if (known) return known;
    if (name === undefined) return this.#at(name, undefined);
    if (this.#size >= this.most && !versions) return this.others();
    if (this.#size >= this.most || (versions?.size ?? 0) >= MOST_VERSIONS) return this.#at(name, OTHER_CLIENTS);
    this.#size++;
    return this.#at(name, version);
  }

  others(): Value {
    return this.#at(OTHER_CLIENTS, undefined);
  }

  *[Symbol.iterator](): Iterator<readonly [ClientIdentity, Value]> {
    for (const [name, versions] of this.#byName)
      for (const [version, value] of versions) yield [{ name, version }, value];
  }

  #at(name: string | undefined, version: string | undefined): Value {
    const versions = this.#byName.get(name) ?? new Map<string | undefined, Value>();
    const value = versions.get(version) ?? this.#create();
    this.#byName.set(name, versions.set(version, value));
    return value;
  }
}
