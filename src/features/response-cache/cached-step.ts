/** What the cache works out once for a step of a plan: its part of the keys, and how its entries are tagged. */
import { at } from "../../base/at.ts";
import { type Bytes, toBytes } from "../../base/bytes.ts";
import { scanJson } from "../../base/json/scan.ts";
import type { SourceFetch, SourceRequest, SourceStep } from "../../contracts/source.ts";
import { parseTagFormat, type TagFormat } from "../../supergraph/cache-tags.ts";
import { digestOf, type KeyField } from "./cache-schema.ts";
import type { CachedLocation } from "./cached-location.ts";
import { type FilledTags, fillFormat, RootTags } from "./format-tags.ts";
import { anyTag, entityTag, givenTag, identityOf, keyTag, locationTag, textAt, typeTag } from "./tags.ts";

/** The JSON of one of a row's values, by its number in the step. */
export type ValueOf = (value: number) => Bytes;

export interface RowTags {
  readonly identity: Bytes;
  readonly tags: readonly string[];
}

const NO_TAGS: readonly string[] = [];
const QUOTE = 0x22;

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
  readonly #digest: string;
  /** Those that its text uses. */
  readonly #declarations: readonly number[];
  readonly #tags: readonly string[];
  readonly #key: readonly (KeyField & { readonly value: number; readonly within: readonly string[] })[];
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
    this.#digest = digestOf([
      type,
      { ...call, wire: "" },
      values,
      texts.map(({ pieces }) => pieces),
      fragments,
      declared,
    ]);

    const cachedType = schema.types.get(type);
    const fields = (call && cachedType?.keys[call.resolver]) ?? [];
    const ofKey = call && keyTag(name, type, fields);
    this.#key = fields.map((field) => ({
      ...field,
      value: values.findIndex((value) => value.key && value.name === field.sentAt[0]),
      within: field.sentAt.slice(1),
    }));
    this.#tags = [locationTag(name), typeTag(name, type), ...(ofKey ? [ofKey] : [])];
    this.entityTag = ofKey && entityTag(ofKey, "");
    this.#formats = call ? (cachedType?.formats ?? []).map((format) => parseTagFormat(toBytes(format))) : [];
    const hasRootTags = !call && schema.taggedFields.size > 0;
    this.#rootTags = hasRootTags ? new RootTags(step, fragments, declared, schema.taggedFields) : undefined;
  }

  /** All of a key that is neither the asker's nor the row's. */
  keyFor(request: SourceRequest): string {
    if (this.#declarations.length === 0) return this.#digest;
    return this.#digest + JSON.stringify(this.#declarations.map((number) => jsonOf(number, request)));
  }

  /** Those that all of a request's rows have. */
  tagsFor(request: SourceRequest): readonly string[] {
    if (!this.#rootTags) return this.#tags;
    return [...this.#tags, ...this.#given(this.#rootTags.fill((number) => jsonOf(number, request)))];
  }

  tagsOfRow(jsonAt: ValueOf): RowTags {
    const texts = this.#key.map(({ value, within }) => (value < 0 ? undefined : textIn(jsonAt(value), within)));
    const identity = identityOf(texts);
    const isKnown = !texts.includes(undefined);
    if (isKnown && this.#formats.length === 0) return { identity, tags: NO_TAGS };
    const filled = this.#formats.map((format) =>
      fillFormat(format, (path) => texts[this.#key.findIndex((field) => field.path === path.join("."))]),
    );
    // Any invalidation of an entity of its type also names the key that has no fields.
    return {
      identity,
      tags: [...this.#given(filled), ...(isKnown ? [] : [keyTag(this.#location, this.step.type, [])])],
    };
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
function textIn(json: Bytes, path: readonly string[]): Bytes | undefined {
  if (path.length === 0) {
    if (json.charCodeAt(0) === QUOTE && !json.includes("\\")) return json.slice(1, -1);
    if (/^\d+$/.test(json)) return json;
  }
  return textAt(scanJson(Buffer.from(json, "latin1")), path);
}
