/** Reads a location's reply, and finds the entity of each row by its position. */

import { isRecord, parseJson } from "../../base/bytes.ts";
import type { FetchError } from "../../base/errors.ts";
import { fieldError } from "../../base/errors.ts";
import type { LocationReply } from "../../contracts/send.ts";
import type { SourceFetch } from "../../contracts/source.ts";
import {
  type AttachedError,
  attachError,
  ErrorValue,
  invalidValue,
  lossBy,
  readError,
  unwrap,
} from "../../execute/error-values.ts";
import { type Entity, isEntity } from "../../execute/links.ts";
import type { Part } from "../../plan/plan.ts";
import type { SentCall } from "./write-request.ts";

const MALFORMED: FetchError = { code: "INVALID_LOCATION_REPLY", reason: "did not answer with a GraphQL reply" };
const NO_DATA: FetchError = { code: "LOCATION_GAVE_NO_DATA", reason: "answered with no data" };
const NO_ERRORS: readonly AttachedError[] = [];

export class ReplyReader {
  /** The location's errors. */
  readonly attached: readonly AttachedError[];
  readonly #location: string;
  readonly #data: Entity | ErrorValue;
  readonly #failure: FetchError;
  #loss: ErrorValue | undefined;

  constructor({ body, failure }: LocationReply, { location, exact }: SourceFetch) {
    let json = body && parse(body, exact);
    // The extensions of an error may hold any number.
    if (body && json?.errors && !exact) json = parse(body, true);
    const errors = json?.errors;
    const data = json?.data;
    this.#location = location;
    this.attached = Array.isArray(errors) ? errors.map((error) => readError(error, location)) : NO_ERRORS;
    this.#failure = failure ?? (data === null || this.attached.length > 0 ? NO_DATA : MALFORMED);
    if (isRecord(data)) for (const one of this.attached) attachError(data, one);
    this.#data = isRecord(data)
      ? data
      : new ErrorValue(
          this.attached.filter(({ rest }) => rest.length > 0),
          true,
        );
  }

  /** Adds an entity for each of the call's rows. */
  read({ step, wire, count }: SentCall, entities: unknown[]): void {
    const { call } = step;
    let value: unknown = call ? this.#child(this.#data, wire) : this.#rootFields(step.parts);
    for (let depth = 1; call && depth < call.path.length; depth++) value = this.#child(value, call.path[depth] ?? "");
    if (call?.list) value = this.#checked(unwrap(value), count);
    for (let index = 0; index < count; index++) entities.push(call?.list ? this.#child(value, index) : value);
  }

  #rootFields(parts: readonly Part[]): Entity | ErrorValue {
    if (!(this.#data instanceof ErrorValue)) return this.#data;
    const wires = parts.flatMap((part) => part.wires);
    const attached = this.#data.attached.filter(({ rest }) => wires.includes(String(rest[0])));
    return attached.length > 0 ? new ErrorValue(attached, true) : this.#lost();
  }

  /** In a list of another length, positions no longer tell whose result is whose. An empty one knows no key. */
  #checked(list: unknown, length: number): unknown {
    if (list === null || list instanceof ErrorValue) return list;
    if (Array.isArray(list) && list.length === 0) return null;
    return Array.isArray(list) && list.length === length
      ? list
      : lossBy(invalidValue(this.#location, `a list of ${length} keys`));
  }

  #child(given: unknown, key: string | number): unknown {
    if (Array.isArray(given)) return given[Number(key)];
    const parent = unwrap(given);
    if (!(parent instanceof ErrorValue)) return isEntity(parent) ? parent[key] : parent === null ? null : undefined;
    const own = parent.below(key, true);
    return own.attached.length > 0 ? own : this.#lost();
  }

  #lost(): ErrorValue {
    const { code, reason } = this.#failure;
    this.#loss ??= lossBy(fieldError(`The location "${this.#location}" ${reason}.`, code, this.#location));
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
