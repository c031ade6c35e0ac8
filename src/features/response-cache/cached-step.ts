/** What the cache works out once for a step of a plan: its part of the keys, and how its entries are tagged. */
import { at } from "../../base/at.ts";
import { type Bytes, toBytes } from "../../base/bytes.ts";
import { scanJson } from "../../base/json/scan.ts";
import type { SourceFetch, SourceRequest, SourceStep } from "../../contracts/source.ts";
import type { Part } from "../../plan/plan.ts";
import { parseTagFormat, type TagFormat } from "../../supergraph/cache-tags.ts";
import type { CachedLocation } from "./cached-location.ts";
import { type FilledTags, fillFormat, RootTags } from "./format-tags.ts";
import { type KeyPrefix, keyPartOf } from "./key-prefix.ts";
import { anyTag, entityTag, givenTag, keyTag, locationTag, textAt, typeTag, withKeyField } from "./tags.ts";

export interface RowValues {
  /** The JSON of one of the step's values. */
  jsonAt(value: number): Bytes;
}

/** A field of the key, with the number of the value that holds it, and its path within that. */
interface SentField {
  readonly path: string;
  readonly value: number;
  readonly within: readonly string[];
}

const NO_TAGS: readonly string[] = [];
const QUOTE = 0x22;
const PLAIN = /^(?:"[^\\]*"|\d+)$/;

export class CachedStep {
  readonly step: SourceStep;
  /** The tag of an entity, less its identity. Root fields have none. */
  readonly entityTag: string | undefined;
  /**
   * Under which key its latest reply was kept, if under any. Misses wait for each other only where they can expect to
   * share the reply, since otherwise waiting would double their time.
   */
  lastKept: "shared" | "own" | undefined = "shared";
  readonly #location: string;
  /** Of its resolver, its values and its selection. */
  readonly #usualKey: KeyPrefix;
  /** Those that its text uses. */
  readonly #declarations: readonly number[];
  readonly #tags: readonly string[];
  readonly #key: readonly SentField[];
  readonly #formats: readonly (TagFormat | undefined)[];
  readonly #rootTags: RootTags | undefined;

  constructor(step: SourceStep, fetch: SourceFetch, { name, schema }: CachedLocation) {
    const { type, call, values, parts } = step;
    const texts = [...parts.map(({ text }) => text), fetch.directives];
    const fragments = [...new Set(texts.flatMap((text) => text.fragments))].map((one) => at(fetch.fragments, one));
    this.step = step;
    this.#location = name;
    this.#declarations = [...new Set(texts.flatMap((text) => text.declarations))];
    const declared = this.#declarations.map((number) => at(fetch.declarations, number).text);
    // A call's name on the wire depends on the steps beside it.
    this.#usualKey = keyPartOf(
      JSON.stringify([type, { ...call, wire: "" }, values, texts.map(({ pieces }) => pieces), fragments, declared]),
    );

    const cachedType = schema.types.get(type);
    const fields = (call && cachedType?.keys[call.resolver]) ?? [];
    const ofKey = call && keyTag(name, type, fields);
    this.#key = fields.map((field) => ({
      path: field.path,
      value: values.findIndex((value) => value.key && value.name === field.sentAt[0]),
      within: field.sentAt.slice(1),
    }));
    // A root field's tags are filled from a client's arguments, so where it serves a relation they cannot be told.
    const untold = call && schema.taggedFields.has(call.path[0] ?? "") ? [anyTag(name)] : [];
    this.#tags = [locationTag(name), typeTag(name, type), ...(ofKey ? [ofKey] : []), ...untold];
    this.entityTag = ofKey && entityTag(ofKey, "");
    this.#formats = call ? (cachedType?.formats ?? []).map((format) => parseTagFormat(toBytes(format))) : [];
    const hasRootTags = !call && schema.taggedFields.size > 0;
    this.#rootTags = hasRootTags ? new RootTags(step, fragments, declared, schema.taggedFields) : undefined;
  }

  /** All of a key that is neither the asker's nor the row's. */
  keyFor(parts: readonly Part[], request: SourceRequest): KeyPrefix {
    // An entry that was kept without its reply's headers is of no use to a hook that reads them.
    const hasHeaders = request.keepsReplyHeaders === true;
    if (this.#declarations.length === 0 && parts === this.step.parts && !hasHeaders) return this.#usualKey;
    const variables = this.#declarations.map((number) => jsonOf(number, request));
    const numbers = parts.map((part) => this.step.parts.indexOf(part));
    return keyPartOf(this.#usualKey.digest + JSON.stringify([variables, numbers, hasHeaders]));
  }

  /** Those that all of a request's rows have. */
  tagsFor(request: SourceRequest): readonly string[] {
    if (!this.#rootTags) return this.#tags;
    return [...this.#tags, ...this.#given(this.#rootTags.fill((number) => jsonOf(number, request)))];
  }

  /** Undefined where a field of the row's key cannot be found. */
  identityOf(row: RowValues): Bytes | undefined {
    let identity: Bytes | undefined = "";
    for (const field of this.#key) identity = withKeyField(identity, textOf(field, row));
    return identity;
  }

  /** Those that the row has beside the request's, and beside that of its identity. */
  tagsOfRow(row: RowValues, identity: Bytes | undefined): readonly string[] {
    if (identity !== undefined && this.#formats.length === 0) return NO_TAGS;
    const textAtPath = (path: readonly string[]): Bytes | undefined => {
      const field = this.#key.find((one) => one.path === path.join("."));
      return field && textOf(field, row);
    };
    const given = this.#given(this.#formats.map((format) => fillFormat(format, textAtPath)));
    // Any invalidation of an entity of its type also names the key that has no fields.
    return identity === undefined ? [...given, keyTag(this.#location, this.step.type, [])] : given;
  }

  #given(filled: FilledTags): string[] {
    return filled.map((text) => (text === undefined ? anyTag(this.#location) : givenTag(this.#location, text)));
  }
}

function jsonOf(declaration: number, { fetch, variables, context }: SourceRequest): Bytes | undefined {
  const { variable, literal } = at(fetch.declarations, declaration);
  return literal ? context.literals[literal.number] : variables[variable];
}

/** Nearly every key is a plain string or an integer, and is spared the scanner. */
function textOf({ value, within }: SentField, row: RowValues): Bytes | undefined {
  if (value < 0) return undefined;
  const json = row.jsonAt(value);
  if (within.length === 0 && PLAIN.test(json)) return json.charCodeAt(0) === QUOTE ? json.slice(1, -1) : json;
  return textAt(scanJson(Buffer.from(json, "latin1")), within);
}
