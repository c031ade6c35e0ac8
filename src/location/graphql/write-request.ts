/** Writes one fetch's GraphQL request: its text, then the values of its variables. */
import { at } from "../../base/at.ts";
import type { Bytes } from "../../base/bytes.ts";
import { Output } from "../../base/json/output.ts";
import type { RowGroup, SourceRequest, VariableDeclaration } from "../../contracts/source.ts";
import { type KeyVariable, RequestText, type RowChoice } from "./request-text.ts";

/** A longer text is not kept with its plan. */
const KEPT_TEXT = 1 << 13;

// A request is written in one go, so one output serves them all.
const out = new Output();

/** The text that this fetch had the last time, if it still fits. */
export function textOf(request: SourceRequest): RequestText {
  const { fetch } = request;
  if (fetch.kept instanceof RequestText && fetch.kept.fits(request)) return fetch.kept;
  const text = new RequestText(request);
  if (text.head.length <= KEPT_TEXT) fetch.kept = text;
  return text;
}

export function writeRequest(request: SourceRequest, { head, variables }: RequestText): Buffer {
  out.length = 0;
  out.raw(head);
  for (const variable of variables) {
    const json = "rows" in variable ? "" : valueFor(variable, request);
    if (json === undefined) continue;
    if (out.length > head.length) out.byte(0x2c);
    out.raw(variable.key);
    if ("rows" in variable) writeKeys(variable, request);
    else out.raw(json);
  }
  out.raw("}}");
  return out.take();
}

export function countOf(rows: RowChoice, request: SourceRequest): number {
  return rows.row === undefined ? groupOf(rows, request).count : 1;
}

const groupOf = ({ batch, group }: RowChoice, { batches }: SourceRequest): RowGroup =>
  at(at(batches, batch).groups, group);

function valueFor(
  { variable, literal }: VariableDeclaration,
  { variables, context }: SourceRequest,
): Bytes | undefined {
  if (!literal) return variables[variable];
  const json = at(context.literals, literal.number);
  // An integer that is given for an ID is a string, as in any variable that the router sends.
  return literal.type === "ID" && json[0] !== '"' ? `"${json}"` : json;
}

function writeKeys({ rows, members, after }: KeyVariable, request: SourceRequest): void {
  const { step, json } = at(request.batches, rows.batch);
  const { offsets } = groupOf(rows, request);
  const size = step.values.length + 1;
  const first = rows.row ?? 0;
  const end = first + countOf(rows, request);
  if (rows.row === undefined) out.byte(0x5b);
  for (let row = first; row < end; row++) {
    if (row > first) out.byte(0x2c);
    for (const { before, value } of members) {
      const place = row * size + value;
      out.packed(before);
      out.range(json, offsets.at(place), offsets.at(place + 1) - 1);
    }
    out.raw(after);
  }
  if (rows.row === undefined) out.byte(0x5d);
}
