/** Writes the mapped values of a fetch as the JSON that a GraphQL service would have given, for the executor to read. */
import type { FetchError, FieldError } from "../../base/errors.ts";
import { scanJson } from "../../base/json/scan.ts";
import { ErrorValue, lossBy, type ReplyValue } from "../../contracts/reply-value.ts";
import type { SourceReply } from "../../contracts/source.ts";
import { isEntity, itemsOf, override } from "../../execute/values.ts";
import { isObject, type Json, memberAt, writeJson } from "../../mapping/json.ts";
import { tooLarge } from "../fetch-errors.ts";
import type { AskedField } from "./asked-fields.ts";
import { type CallAnswer, FailedCall, failedBy } from "./read-answer.ts";

/** The answers for one group of rows: for each row a whole entity, or else a value for each of the fields. */
export type GroupAnswers =
  /** Without `fields`, each is a leaf. */
  | { readonly fields: AskedField["below"]; readonly entities: readonly CallAnswer[] }
  | { readonly fields: readonly AskedField[]; readonly values: readonly (readonly CallAnswer[])[] };

const TOO_DEEP: FetchError = { code: "INVALID_LOCATION_REPLY", reason: "gave a value that is nested too deeply" };

/** Keeps just the fields that are asked for, under their names on the wire. */
export class Projection {
  text = "";
  readonly #most: number;

  /** Past `most` characters it stops, since aliases can multiply a reply. */
  constructor(most: number) {
    this.#most = most;
  }

  write(value: Json | undefined, fields: readonly AskedField[] | undefined): void {
    if (this.text.length > this.#most) return;
    if (fields && Array.isArray(value)) {
      let before = "[";
      for (const item of value) {
        this.text += before;
        this.write(item, fields);
        before = ",";
      }
      this.text += value.length > 0 ? "]" : "[]";
    } else if (fields && isObject(value)) {
      let before = '{"';
      for (const { name, wire, below } of fields) {
        this.text += `${before}${wire}":`;
        this.write(memberAt(value, name), below);
        before = ',"';
      }
      this.text += "}";
    } else this.text += writeJson(value);
  }
}

export function entitiesOf(
  location: string,
  groups: readonly GroupAnswers[],
  responseSize: number,
): Pick<SourceReply, "entities" | "errors" | "size" | "failure"> {
  const out = new Projection(responseSize);
  const failed: { readonly row: number; readonly wire: string | undefined; readonly call: FailedCall }[] = [];
  let row = 0;
  const write = (answer: CallAnswer, fields: AskedField["below"], wire?: string): void => {
    if (answer instanceof FailedCall) failed.push({ row, wire, call: answer });
    out.write(answer instanceof FailedCall ? null : answer, fields);
  };
  for (const group of groups) {
    for (const answer of "entities" in group ? group.entities : []) {
      out.text += ",";
      write(answer, group.fields);
      row++;
    }
    for (const answers of "values" in group ? group.values : []) {
      out.text += ",{";
      for (const [index, { wire, below }] of group.fields?.entries() ?? []) {
        out.text += `${index > 0 ? "," : ""}"${wire}":`;
        write(answers[index], below, wire);
      }
      out.text += "}";
      row++;
    }
  }

  const isTooLarge = out.text.length > responseSize;
  const list = isTooLarge ? undefined : scanJson(Buffer.from(`[${out.text.slice(1)}]`));
  if (!list) {
    const { error, failure } = failedBy(location, isTooLarge ? tooLarge(responseSize) : TOO_DEEP);
    return { entities: new Array<ReplyValue>(row).fill(lossBy(error)), errors: [], size: 0, failure };
  }
  const entities = itemsOf(list);
  const errors = new Set<FieldError>();
  for (const { row, wire, call } of failed) {
    const entity = entities[row];
    if (wire !== undefined && isEntity(entity))
      override(entity, wire, new ErrorValue([{ error: call.error, rest: [] }], false));
    else entities[row] = lossBy(call.error);
    if (!call.error.own) errors.add(call.error);
  }
  const failure = failed.find(({ call }) => call.failure)?.call.failure;
  return { entities, errors: [...errors], size: out.text.length, failure };
}
