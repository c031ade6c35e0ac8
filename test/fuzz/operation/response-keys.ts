/** Keeps an operation valid by GraphQL's rule on merging fields, while letting response keys meet as often as it allows. */
import { type Field, isAbstract, type Type, wrap } from "../graph/design.ts";

interface Entry {
  readonly shape: string;
  readonly uses: { readonly parent: Type; readonly call: string }[];
  readonly below: ResponseKeys;
}

/** The response keys of one place in the reply. */
export class ResponseKeys {
  readonly #entries = new Map<string, Entry>();

  /** Takes the wanted key or, if that would clash, one like it. `call` is the field's name and arguments. */
  claim(wanted: string, parent: Type, field: Field, call: string): { key: string; below: ResponseKeys } {
    const shape = wrap(typeof field.type === "string" ? field.type : "object", field.nonNull);
    const fits = (use: Entry["uses"][number]): boolean =>
      use.call === call || (use.parent !== parent && !isAbstract(use.parent) && !isAbstract(parent));
    for (let key = wanted; ; key += "_") {
      const entry = this.#entries.get(key) ?? { shape, uses: [], below: new ResponseKeys() };
      if (entry.shape !== shape || !entry.uses.every(fits)) continue;
      entry.uses.push({ parent, call });
      this.#entries.set(key, entry);
      return { key, below: entry.below };
    }
  }
}
