/** Reads a location's reply, and finds the entity of each row by its position. */
import { append } from "../../base/append.ts";
import { type FetchError, type FieldError, fieldErrorOf } from "../../base/errors.ts";
import { scanJson } from "../../base/json/scan.ts";
import { RECORD } from "../../base/json/tape.ts";
import {
  type AttachedError,
  type ErrorPath,
  ErrorValue,
  invalidValue,
  lossBy,
  type ReplyValue,
  unwrap,
} from "../../contracts/reply-value.ts";
import type { LocationReply } from "../../contracts/send.ts";
import { type Entity, isEntity, isList, itemsOf, memberOf } from "../../execute/values.ts";
import type { Part } from "../../plan/plan.ts";
import { attachErrors, readError } from "./read-errors.ts";
import type { SentCall } from "./request-text.ts";

const MALFORMED: FetchError = { code: "INVALID_LOCATION_REPLY", reason: "did not answer with a GraphQL reply" };
const NO_DATA: FetchError = { code: "LOCATION_GAVE_NO_DATA", reason: "answered with no data" };
const NO_ERRORS: readonly AttachedError[] = [];

export class ReplyReader {
  /** The location's errors. */
  readonly errors: readonly AttachedError[];
  /** The bytes of the reply and of its tape. */
  readonly size: number;
  readonly #location: string;
  readonly #data: Entity | ErrorValue;
  readonly #failure: FetchError;
  #loss: ErrorValue | undefined;
  #pathsByWire: Map<unknown, ErrorPath[]> | undefined;

  constructor({ body, failure }: LocationReply, location: string) {
    const json = body && scanJson(body);
    const reply = isEntity(json) ? json : undefined;
    const data = reply && memberOf(reply, "data");
    // Most replies have no other member, and looking for one that is not there is slow.
    const hasOnlyData =
      reply &&
      isEntity(data) &&
      data.at === reply.at + RECORD &&
      reply.tape.next(data.at) === reply.tape.next(reply.at);
    const errors = reply && !hasOnlyData ? memberOf(reply, "errors") : undefined;
    this.size = json ? json.tape.bytes.length + json.tape.next(json.at) * Int32Array.BYTES_PER_ELEMENT : 0;
    this.#location = location;
    this.errors = (isList(errors) && errors.items()?.map((error) => readError(error, location))) || NO_ERRORS;
    this.#failure = failure ?? (data === null || this.errors.length > 0 ? NO_DATA : MALFORMED);
    if (isEntity(data) && this.errors.length > 0) attachErrors(data, this.errors);
    this.#data = isEntity(data)
      ? data
      : new ErrorValue(
          this.errors.filter(({ rest }) => rest.length > 0),
          true,
        );
  }

  /** Adds an entity for each of the call's rows. */
  read(sent: SentCall, count: number, entities: ReplyValue[]): void {
    const value = this.#valueOf(sent);
    if (!sent.step.call?.list) {
      for (let index = 0; index < count; index++) entities.push(value);
      return;
    }
    const list = unwrap(value);
    const items = isList(list) ? itemsOf(list) : undefined;
    // An empty list knows no key. In a list of another length, positions no longer tell whose entity is whose.
    const whole = list === null || items?.length === 0 ? null : list instanceof ErrorValue ? list : undefined;
    const lost =
      whole === undefined && items?.length !== count
        ? lossBy(invalidValue(this.#location, `a list of ${count} keys`))
        : whole;
    for (let index = 0; index < count; index++)
      entities.push(lost === undefined ? items?.[index] : this.#child(lost, index));
  }

  /** If `data` or the call's list is null, the error that made it so. Servers report that one last. */
  causeOfNullAbove(sent: SentCall): FieldError | undefined {
    const above = this.#data instanceof ErrorValue || !sent.step.call?.list ? this.#data : unwrap(this.#valueOf(sent));
    return above instanceof ErrorValue ? above.attached.at(-1)?.error : undefined;
  }

  /** For each of the call's rows, the paths of its errors from its entity. */
  errorPathsIn({ step: { call, parts }, wire }: SentCall): (row: number) => readonly ErrorPath[] {
    this.#pathsByWire ??= byFirstKey(this.errors.map(({ rest }) => rest));
    const byWire = this.#pathsByWire;
    const wires = call ? [wire] : parts.flatMap((part) => part.wires);
    const paths = wires.flatMap((name) => byWire.get(name) ?? []).map((path) => path.slice(call?.path.length ?? 0));
    if (!call?.list) return () => paths;
    const byRow = byFirstKey(paths);
    return (row) => byRow.get(row)?.map((path) => path.slice(1)) ?? [];
  }

  #valueOf({ step: { call, parts }, wire }: SentCall): ReplyValue {
    let value = call ? this.#child(this.#data, wire) : this.#rootFields(parts);
    for (let depth = 1; call && depth < call.path.length; depth++) value = this.#child(value, call.path[depth] ?? "");
    return value;
  }

  #rootFields(parts: readonly Part[]): Entity | ErrorValue {
    if (!(this.#data instanceof ErrorValue)) return this.#data;
    const wires = new Set(parts.flatMap((part) => part.wires));
    const attached = this.#data.attached.filter(({ rest }) => wires.has(String(rest[0])));
    return attached.length > 0 ? new ErrorValue(attached, true) : this.#lost();
  }

  #child(given: ReplyValue, key: string | number): ReplyValue {
    const parent = unwrap(given);
    if (!(parent instanceof ErrorValue))
      return isEntity(parent) ? memberOf(parent, String(key)) : parent === null ? null : undefined;
    const own = parent.below(key, true);
    return own.attached.length > 0 ? own : this.#lost();
  }

  #lost(): ErrorValue {
    this.#loss ??= lossBy(fieldErrorOf(this.#location, this.#failure));
    return this.#loss;
  }
}

function byFirstKey(paths: readonly ErrorPath[]): Map<unknown, ErrorPath[]> {
  const byKey = new Map<unknown, ErrorPath[]>();
  for (const path of paths) append(byKey, path[0], path);
  return byKey;
}
