/** Shows a fetch of any Source as one GraphQL request and its reply, which is how hooks see it. */
import type { Bytes } from "../../base/bytes.ts";
import type { FieldError } from "../../base/errors.ts";
import { JsonValue } from "../../base/json/json-value.ts";
import { type ErrorPath, ErrorValue, type ReplyValue, unwrap } from "../../contracts/reply-value.ts";
import type { LocationReply } from "../../contracts/send.ts";
import type { SourceReply, SourceRequest } from "../../contracts/source.ts";
import { printError } from "../../execute/errors.ts";
import { isEntity, isList, itemsOf, memberOf } from "../../execute/values.ts";
import type { Call, Part } from "../../plan/plan.ts";
import { sourceReply } from "./source.ts";
import { countOf, textOf, writeRequest } from "./write-request.ts";

export const requestBodyOf = (request: SourceRequest): Buffer => writeRequest(request, textOf(request));

export const replyFromBody = (request: SourceRequest, reply: LocationReply): SourceReply =>
  sourceReply(request, textOf(request), reply);

/** The service's own bytes where it sent just this reply. Otherwise they are written from the entities. */
export function replyBodyOf(request: SourceRequest, { body, entities, errors }: SourceReply): Buffer {
  if (body) return body;
  const writer = new ReplyWriter();
  let first = 0;
  for (const { step, wire, rows } of textOf(request).sent) {
    const own = entities.slice(first, first + countOf(rows, request));
    first += own.length;
    if (step.call) writer.addCall(wire, step.call, own);
    else writer.addRootFields(step.parts, own[0]);
  }
  return Buffer.from(writer.json(errors), "latin1");
}

class ReplyWriter {
  readonly #data = new Map<Bytes, Bytes>();
  readonly #errors = new Set<Bytes>();
  readonly #placed = new Set<FieldError>();

  addCall(wire: string, call: Call, entities: readonly ReplyValue[]): void {
    const below = call.path.slice(1);
    const path = [wire, ...below];
    const value = call.list ? this.#list(entities, path) : this.#value(entities[0], path);
    this.#data.set(
      wire,
      below.reduceRight((json, name) => `{"${name}":${json}}`, value),
    );
  }

  addRootFields(parts: readonly Part[], given: ReplyValue): void {
    const root = unwrap(given);
    const wires = parts.flatMap((part) => part.wires);
    if (root instanceof ErrorValue)
      for (const wire of wires) this.#data.set(wire, this.#value(root.below(wire, true), [wire]));
    if (!isEntity(root)) return;
    for (const wire of wires.length > 0 ? wires : root.tape.members(root.at).keys())
      this.#data.set(wire, this.#value(memberOf(root, wire), [wire]));
  }

  /** Those of the location's errors that lie on no value get no path. */
  json(errors: readonly FieldError[]): Bytes {
    for (const error of errors) if (!this.#placed.has(error)) this.#errors.add(printError(error, []));
    const written = this.#errors.size > 0 ? `,"errors":[${[...this.#errors].join()}]` : "";
    return `{"data":${objectOf(this.#data)}${written}}`;
  }

  #value(value: ReplyValue, path: ErrorPath): Bytes {
    if (value instanceof ErrorValue) {
      for (const { error, rest } of value.attached) {
        this.#placed.add(error);
        this.#errors.add(printError(error, [...path, ...rest]));
      }
      return this.#value(value.value, path);
    }
    if (!(value instanceof JsonValue)) return "null";
    const { tape, at } = value;
    if (tape.annotations && isList(value)) return this.#list(itemsOf(value), path);
    if (!tape.annotations || !isEntity(value)) return value.json();
    const names = [...tape.members(at).keys()];
    return objectOf(names.map((name) => [name, this.#value(memberOf(value, name), [...path, name])]));
  }

  #list(items: readonly ReplyValue[], path: ErrorPath): Bytes {
    return `[${items.map((item, index) => this.#value(item, [...path, index])).join()}]`;
  }
}

function objectOf(members: Iterable<readonly [name: Bytes, json: Bytes]>): Bytes {
  return `{${Array.from(members, ([name, json]) => `${JSON.stringify(name)}:${json}`).join()}}`;
}
