import { IntList } from "../base/int-list.ts";
import type { Tape } from "../base/json/tape.ts";
import type { Ancestor } from "./inputs.ts";

/** The objects that a step is to be asked about, in the order that they were met. */
export class Objects {
  /** Where each is on its tape. */
  readonly places = new IntList();
  /** Neighbours that lie on one tape. As a rule all do. */
  readonly stretches: { readonly tape: Tape; readonly start: number; end: number }[] = [];
  /** Each one's nearest ancestor that sets a context, where any has one. */
  ancestors: Ancestor[] | undefined = undefined;

  add(tape: Tape, at: number, ancestor: Ancestor | undefined): void {
    const { places, stretches } = this;
    if (ancestor) {
      this.ancestors ??= [];
      this.ancestors[places.length] = ancestor;
    }
    const last = stretches.length > 0 ? stretches[stretches.length - 1] : undefined;
    if (last?.tape === tape) last.end++;
    else stretches.push({ tape, start: places.length, end: places.length + 1 });
    places.push(at);
  }
}
