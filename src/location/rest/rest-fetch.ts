/**
 * Answers the steps of one fetch by calling connectors.
 *
 * - A root field is a call for each alias. Those of a mutation are made one after another.
 * - A connector of another field is a call for each row and alias, with the row for `$this`.
 * - A connector of a type is a call for each row, or for each `maxSize` rows if it reads `$batch`.
 * - A root field that finds entities is a call for each row, with the row for `$args`.
 */
import { fromBytes } from "../../base/bytes.ts";
import { type FetchError, fieldErrorOf } from "../../base/errors.ts";
import { PLUGIN_CONTEXT } from "../../contracts/plugin.ts";
import type { RowGroup, SourceRequest, StepBatch } from "../../contracts/source.ts";
import { isObject, type Json, type JsonObject, merged, parseOwnJson, setMember } from "../../mapping/json.ts";
import type { MappingVariables } from "../../mapping/prepare.ts";
import { FetchAnswers } from "./answers.ts";
import { coerced, valuesGiven } from "./arguments.ts";
import { type AskedField, askedIn, parseFields } from "./asked-fields.ts";
import type { FetchCalls } from "./calls.ts";
import { needed, type PreparedConnector, type PreparedConnectors } from "./connectors.ts";
import { type GroupAnswers, Projection } from "./entities.ts";
import { type CallAnswer, FailedCall, failedBy } from "./read-answer.ts";
import type { RestSettings } from "./settings.ts";
import { UnsendableValue, type WrittenCall } from "./write-call.ts";

/** What differs from call to call. */
interface Subject {
  readonly args?: JsonObject;
  readonly this?: JsonObject;
  readonly batch?: JsonObject[];
}

const NO_LIST: FetchError = { code: "INVALID_LOCATION_REPLY", reason: "did not answer a batch with a list" };

export class RestFetch {
  readonly #request: SourceRequest;
  readonly #connectors: PreparedConnectors;
  readonly #calls: FetchCalls;
  readonly #answers: FetchAnswers;
  readonly #shared: MappingVariables;

  constructor(request: SourceRequest, settings: RestSettings, connectors: PreparedConnectors, calls: FetchCalls) {
    this.#request = request;
    this.#connectors = connectors;
    this.#calls = calls;
    this.#answers = new FetchAnswers(request);
    this.#shared = sharedVariables(request, settings);
  }

  answers(): Promise<GroupAnswers[]> {
    const answers: Promise<GroupAnswers>[] = [];
    let first = 0;
    for (const batch of this.#request.batches) {
      for (const group of batch.groups) {
        answers.push(this.#answerGroup(batch, group, first));
        first += group.count;
      }
    }
    return Promise.all(answers);
  }

  /** `first` is the number of the group's first row in the fetch. */
  async #answerGroup(batch: StepBatch, group: RowGroup, first: number): Promise<GroupAnswers> {
    const { call } = batch.step;
    const isLeaf = call?.gives === "leaf";
    const fields = isLeaf ? [] : askedIn(group.parts, this.#request.fetch);
    const rows = rowsOf(batch, group);
    if (!call) {
      const values = await this.#rootFields(
        fields,
        Array.from(rows.keys(), (row) => first + row),
      );
      return { fields, values: rows.map(() => values) };
    }
    const name = call.path[0] ?? "";
    const prepared = this.#connectors.ofResolver(name);
    const perRow = prepared?.connector.field && !prepared.connector.root ? fields.length : 1;
    const noRoom = prepared?.key ? undefined : this.#answers.reserve(rows.length * perRow);
    if (noRoom) return { fields, entities: rows.map(() => noRoom) };
    const eachEntity = async (find: (row: JsonObject, numbers: number[]) => Promise<CallAnswer>) => {
      const found = await Promise.all(rows.map((row, index) => find(row, [first + index])));
      if (isLeaf) return { fields: undefined, entities: found };
      return { fields, entities: found.map((answer, index) => withKey(answer, rows[index])) };
    };
    if (!prepared || prepared.connector.root) {
      const connectors = prepared ? [prepared] : needed(this.#connectors.ofRootField("query", name), fields);
      const constants = this.#given(call.constants ? parseFields(`field(${call.constants})`)[0] : undefined);
      return eachEntity((row, numbers) => this.#rootField(connectors, { ...constants, ...row }, numbers, 1));
    }
    for (const row of rows) row.__typename = call.representation?.typename;
    if (prepared.key) return { fields, entities: await this.#inBatches(prepared, rows, first) };
    if (prepared.connector.field) return { fields, values: await this.#ofParents(prepared, fields, rows, first) };
    return eachEntity((row, numbers) => this.#call(prepared, { this: row }, numbers, 1));
  }

  /** For each row, the value of each alias of the connector's field. */
  #ofParents(
    prepared: PreparedConnector,
    fields: readonly AskedField[],
    rows: JsonObject[],
    first: number,
  ): Promise<CallAnswer[][]> {
    const aliases = fields.map(
      (field) => field.name === prepared.connector.field && this.#coerced(prepared, this.#given(field)),
    );
    return Promise.all(
      rows.map((row, index) =>
        Promise.all(
          aliases.map((args) => (args ? this.#call(prepared, { args, this: row }, [first + index], 1) : null)),
        ),
      ),
    );
  }

  async #rootFields(fields: readonly AskedField[], rows: readonly number[]): Promise<CallAnswer[]> {
    const { kind } = this.#request.fetch;
    const connectorsOf = ({ name, below }: AskedField) => needed(this.#connectors.ofRootField(kind, name), below);
    const answer = (field: AskedField) => this.#rootField(connectorsOf(field), this.#given(field), rows, 0);
    if (kind === "query") return Promise.all(fields.map(answer));
    const answers: CallAnswer[] = [];
    for (const field of fields) {
      const value = (await answer(field)) ?? null;
      answers.push(value);
      // This makes `data` null, so what later fields did could not be told.
      if ((value === null || value instanceof FailedCall) && connectorsOf(field)[0]?.connector.nonNull) break;
    }
    return answers;
  }

  async #rootField(
    connectors: readonly PreparedConnector[],
    given: JsonObject,
    rows: readonly number[],
    keys: number,
  ): Promise<CallAnswer> {
    const answers = await Promise.all(
      connectors.map((one) => this.#call(one, { args: this.#coerced(one, given) }, rows, keys)),
    );
    let whole: Json | undefined;
    for (const answer of answers) {
      if (answer instanceof FailedCall) return answer;
      if (answer !== undefined) whole = merged(whole, answer);
    }
    return whole;
  }

  /** Results are matched to rows by the values of their keys. A row that has none is null. */
  async #inBatches(prepared: PreparedConnector, rows: JsonObject[], first: number): Promise<CallAnswer[]> {
    const keyOf = (entity: Json): string => {
      const key = new Projection(Number.POSITIVE_INFINITY);
      key.write(entity, prepared.key);
      return key.text;
    };
    const answer = async (batch: JsonObject[], from: number): Promise<CallAnswer[]> => {
      const numbers = batch.map((_, index) => from + index);
      const results = await this.#call(prepared, { batch }, numbers, batch.length);
      if (!Array.isArray(results)) {
        const lost =
          results === null || results instanceof FailedCall ? results : failedBy(this.#request.fetch.location, NO_LIST);
        return batch.map(() => lost);
      }
      const byKey = new Map<string, Json>();
      for (const result of results.toReversed()) byKey.set(keyOf(result), result);
      return batch.map((row) => byKey.get(keyOf(row)));
    };
    const size = prepared.connector.batch?.maxSize ?? rows.length;
    const chunks: Promise<CallAnswer[]>[] = [];
    for (let from = 0; from < rows.length; from += size)
      chunks.push(answer(rows.slice(from, from + size), first + from));
    const answers: CallAnswer[] = [];
    for (const chunk of await Promise.all(chunks)) for (const one of chunk) answers.push(one);
    return answers;
  }

  async #call(
    prepared: PreparedConnector,
    subject: Subject,
    rows: readonly number[],
    keys: number,
  ): Promise<CallAnswer> {
    const { url, context, fetch } = this.#request;
    const variables: MappingVariables = Object.assign({ config: prepared.config }, this.#shared, subject);
    let call: WrittenCall;
    try {
      call = prepared.write(url === undefined ? prepared.base : new URL(url), variables, context.headers);
    } catch (error) {
      if (!(error instanceof UnsendableValue)) throw error;
      const unsent = { code: "CONNECTOR_INVALID_VALUE", reason: `was not asked, since ${error.message}` };
      return new FailedCall(fieldErrorOf(fetch.location, unsent));
    }
    return this.#answers.read(prepared, await this.#calls.make(call, rows, keys), variables);
  }

  #given(field: AskedField | undefined): JsonObject {
    return valuesGiven(field?.arguments ?? [], this.#request);
  }

  #coerced({ connector }: PreparedConnector, given: JsonObject): JsonObject {
    return coerced(given, connector.arguments ?? [], this.#connectors.inputObjects);
  }
}

const withKey = (answer: CallAnswer, row: JsonObject | undefined): CallAnswer =>
  answer instanceof FailedCall || !isObject(answer) ? answer : merged(row, answer);

/** Each row's values, by their names. */
function rowsOf({ step: { values }, json }: StepBatch, { count, offsets }: RowGroup): JsonObject[] {
  const rows: JsonObject[] = [];
  for (let place = 0; rows.length < count; place++) {
    const row: JsonObject = {};
    for (const { name } of values)
      setMember(
        row,
        name,
        parseOwnJson(json.bytes.toString("utf8", offsets.at(place), offsets.at(++place) - 1)) ?? null,
      );
    rows.push(row);
  }
  return rows;
}

function sharedVariables({ context }: SourceRequest, { env, clientHeaders }: RestSettings): MappingVariables {
  const headers: JsonObject = {};
  for (const name of clientHeaders) {
    const value = context.headers[name];
    if (typeof value === "string") setMember(headers, name, [fromBytes(value)]);
  }
  const shared = PLUGIN_CONTEXT.get(context);
  return { env, request: { headers }, context: isObject(shared) ? shared : {} };
}
