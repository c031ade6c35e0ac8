/** Reads a location's reply, and links each result to the objects that asked for it, by position. */

import { isRecord, parseJson } from "../base/bytes.ts";
import type { Failure, LocationReply } from "../contracts/send.ts";
import type { Part } from "../plan/plan.ts";
import { Fault, lossBy, misfit, type Note, noteOf, ownProblem, plant, unwrap } from "./faults.ts";
import { type Entity, isEntity, resultOf } from "./links.ts";
import type { PreparedFetch } from "./prepare.ts";
import type { Sent } from "./request.ts";

const MALFORMED: Failure = { code: "INVALID_LOCATION_REPLY", reason: "did not answer with a GraphQL reply" };
const NO_DATA: Failure = { code: "LOCATION_GAVE_NO_DATA", reason: "answered with no data" };
const NO_NOTES: readonly Note[] = [];

export class Reply {
  /** The location's errors. */
  readonly notes: readonly Note[];
  readonly #location: string;
  readonly #data: Entity | Fault;
  readonly #failure: Failure;
  #loss: Fault | undefined;

  constructor({ body, failure }: LocationReply, { location, exact }: PreparedFetch) {
    let json = body && parse(body, exact);
    // The extensions of an error may hold any number.
    if (body && json?.errors && !exact) json = parse(body, true);
    const errors = json?.errors;
    const data = json?.data;
    this.#location = location;
    this.notes = Array.isArray(errors) ? errors.map((error) => noteOf(error, location)) : NO_NOTES;
    this.#failure = failure ?? (data === null || this.notes.length > 0 ? NO_DATA : MALFORMED);
    if (isRecord(data)) for (const note of this.notes) plant(data, note);
    this.#data = isRecord(data)
      ? data
      : new Fault(
          this.notes.filter(({ rest }) => rest.length > 0),
          true,
        );
  }

  link({ step, wire, rows }: Sent): void {
    const { call } = step;
    if (!call) {
      for (const { link } of rows) link.value = this.#rootFields(step.parts);
      return;
    }
    let result = this.#child(this.#data, wire);
    for (let depth = 1; depth < call.path.length; depth++) result = this.#child(result, call.path[depth] ?? "");
    if (call.list) result = this.#checked(unwrap(result), rows.length);
    let index = 0;
    for (const { link } of rows)
      link.value = resultOf(call.list ? this.#child(result, index++) : result, this.#location);
  }

  #rootFields(parts: readonly Part[]): Entity | Fault {
    if (!(this.#data instanceof Fault)) return this.#data;
    const wires = parts.flatMap((part) => part.wires);
    const notes = this.#data.notes.filter(({ rest }) => wires.includes(String(rest[0])));
    return notes.length > 0 ? new Fault(notes, true) : this.#lost();
  }

  /** In a list of another length, positions no longer tell whose result is whose. An empty one knows no key. */
  #checked(list: unknown, length: number): unknown {
    if (list === null || list instanceof Fault) return list;
    if (Array.isArray(list) && list.length === 0) return null;
    return Array.isArray(list) && list.length === length
      ? list
      : lossBy(misfit(this.#location, `a list of ${length} keys`));
  }

  #child(given: unknown, key: string | number): unknown {
    if (Array.isArray(given)) return given[Number(key)];
    const parent = unwrap(given);
    if (!(parent instanceof Fault)) return isEntity(parent) ? parent[key] : parent === null ? null : undefined;
    const own = parent.below(key, true);
    return own.notes.length > 0 ? own : this.#lost();
  }

  #lost(): Fault {
    const { code, reason } = this.#failure;
    this.#loss ??= lossBy(ownProblem(`The location "${this.#location}" ${reason}.`, code, this.#location));
    return this.#loss;
  }
}

function parse(body: Buffer, exact: boolean): Entity | undefined {
  try {
    const json = parseJson(body, exact);
    return isRecord(json) ? json : undefined;
  } catch {
    return undefined;
  }
}
