/** Makes GraphQL types of a document's schemas, each with the mapping between its names and the service's. */
import { type ApiDocument, type ApiNode, asNodes, asText, resolved } from "./document.ts";
import { fieldName, NameScope, typeName, valueName } from "./names.ts";
import { type Described, describe } from "./schemas.ts";
import { block, described, indented, mappingKey, mappingString } from "./text.ts";

export type Direction = "input" | "output";

export interface MadeType {
  readonly name: string;
  readonly description?: string | undefined;
  readonly keyword: "type" | "input" | "enum" | "scalar";
  /** Its fields or values, as SDL. */
  readonly members: readonly string[];
  /** The fields that hold one scalar. */
  readonly scalars: readonly string[];
  readonly uses: readonly MadeType[];
  readonly directives: string[];
}

/** A type where it is used. */
export interface TypeUse {
  /** As SDL, without a last `!`. */
  readonly text: string;
  readonly nullable: boolean;
  /** None for GraphQL's own scalars. */
  readonly type: MadeType | undefined;
  /** The methods that follow a path to turn its value into the other side's. */
  readonly methods: string;
  /** The items of the block that follows, for an object. */
  readonly items?: readonly string[] | undefined;
  /** How many fields its mapping has. */
  readonly size: number;
}

/** Each connector spells out its whole selection, which would grow without bound where many types nest each other. */
const MOST_NESTED_FIELDS = 400;
const MOST_DEPTH = 24;
const RESERVED = "Query Mutation Subscription String Int Float Boolean ID JSON BigInt FieldSet".split(" ");

const scalar = (name: string, description: string): MadeType => ({
  name,
  description,
  keyword: "scalar",
  members: [],
  scalars: [],
  uses: [],
  directives: [],
});
const JSON_TYPE = scalar("JSON", "Any JSON value.");
const BIG_INT = scalar("BigInt", "An integer that may not fit 32 bits.");
const leaf = (text: string, type?: MadeType, methods = ""): TypeUse => ({
  text,
  nullable: false,
  type,
  methods,
  size: 1,
});

export const suffixOf = ({ methods, items }: TypeUse): string => (items ? ` ${block(items)}` : methods);

export class TypeMaker {
  readonly #document: ApiDocument;
  readonly #leftOut: string[];
  readonly #names = new NameScope(RESERVED);
  readonly #enums = new Map<ApiNode, { readonly type: MadeType; readonly names: readonly string[] }>();
  readonly #objects = { input: new Map<ApiNode, TypeUse>(), output: new Map<ApiNode, TypeUse>() };
  /** The schemas that are being made, the innermost last. */
  readonly #open: ApiNode[] = [];

  constructor(document: ApiDocument, leftOut: string[]) {
    this.#document = document;
    this.#leftOut = leftOut;
  }

  /** `place` says where the schema stands, as `Sail.maker`. One that is no component is named after it. */
  typeOf(schema: unknown, direction: Direction, place: string): TypeUse {
    const found = describe(this.#document, schema);
    return { ...this.#made(found, direction, place), nullable: found.nullable || found.kind === "any" };
  }

  #made(found: Described, direction: Direction, place: string): TypeUse {
    if (found.kind === "scalar") return leaf(found.scalar, found.scalar === BIG_INT.name ? BIG_INT : undefined);
    if (found.kind === "any") return this.#json(place, found.why);
    if (found.kind === "enum") return this.#enum(found, direction, place);
    if (this.#open.includes(found.node)) return this.#json(place, "it leads back to a type that it lies in");
    if (this.#open.length >= MOST_DEPTH) return this.#json(place, "it lies too deep");
    this.#open.push(found.node);
    const use =
      found.kind === "list"
        ? listOf(this.typeOf(found.items, direction, place))
        : this.#object(found, direction, place);
    this.#open.pop();
    return use;
  }

  #json(place: string, why?: string): TypeUse {
    if (why) this.#leftOut.push(`The type of ${place}, since ${why}. It is JSON.`);
    return leaf(JSON_TYPE.name, JSON_TYPE);
  }

  #enum(found: Described & { kind: "enum" }, direction: Direction, place: string): TypeUse {
    let made = this.#enums.get(found.node);
    if (!made) {
      const names = new NameScope().takeAll(found.values, valueName);
      made = { type: { ...this.#begin(found, place, ""), keyword: "enum", members: names }, names };
      this.#enums.set(found.node, made);
    }
    const pairs = made.names.flatMap((name, index) => {
      const pair = [name, found.values[index] ?? ""].map(mappingString);
      return pair[0] === pair[1] ? [] : `[${(direction === "input" ? pair : pair.reverse()).join(", ")}]`;
    });
    return leaf(made.type.name, made.type, pairs.length > 0 ? `->match(${pairs.join(", ")}, [@, @])` : "");
  }

  #object(found: Described & { kind: "object" }, direction: Direction, place: string): TypeUse {
    const known = this.#objects[direction].get(found.node);
    if (known) return known;
    const isInput = direction === "input";
    const properties = [...found.properties].filter(([, one]) => !this.#has(isInput ? "readOnly" : "writeOnly", one));
    if (properties.length === 0) return this.#json(place);
    const begun = this.#begin(found, place, isInput ? "Input" : "");
    const names = new NameScope().takeAll(
      properties.map(([key]) => key),
      fieldName,
    );
    const fields = properties.map(([key, schema], index) => {
      const name = names[index] ?? key;
      const at = `${begun.name}.${name}`;
      const whole = this.typeOf(schema, direction, at);
      const isTooLarge = whole.size > MOST_NESTED_FIELDS;
      const use = isTooLarge
        ? { ...this.#json(at, `it has over ${MOST_NESTED_FIELDS} fields in all`), nullable: true }
        : whole;
      const isRequired = found.required.includes(key) && !use.nullable;
      const deprecated = schema.deprecated === true && !(isInput && isRequired) ? " @deprecated" : "";
      const [to, from] = isInput ? [mappingKey(key), name] : [name, mappingKey(key)];
      return {
        name,
        use,
        sdl: described(asText(schema.description), `${name}: ${use.text}${isRequired ? "!" : ""}${deprecated}`),
        item: `${to === from && !use.methods ? "" : `${to}: `}${from}${suffixOf(use)}`,
      };
    });
    const type: MadeType = {
      ...begun,
      keyword: isInput ? "input" : "type",
      members: fields.map(({ sdl }) => sdl),
      scalars: fields.filter(({ use }) => /^(String|Int|BigInt)$/.test(use.text)).map(({ name }) => name),
      uses: fields.flatMap(({ use }) => use.type ?? []),
    };
    // An input whose names are all the service's own is sent as it is.
    const isMapped = !isInput || fields.some(({ name, item }) => name !== item);
    const size = isMapped ? fields.reduce((sum, { use }) => sum + use.size, 0) : 1;
    const use = { ...leaf(type.name, type), items: isMapped ? fields.map(({ item }) => item) : undefined, size };
    this.#objects[direction].set(found.node, use);
    return use;
  }

  /** The mark may also stand on what the property refers to. */
  #has(mark: "readOnly" | "writeOnly", property: ApiNode): boolean {
    return [property, ...asNodes(property.allOf)].some(
      (one) => (one[mark] ?? resolved(this.#document, one)[mark]) === true,
    );
  }

  #begin({ name, node }: Described, place: string, suffix: string): Omit<MadeType, "keyword" | "members"> {
    // What lies in `SailInput` is a `SailMakerInput`.
    const base = typeName(name ?? place.replace(/Input(\d*)\./, "$1."));
    const wanted = base.endsWith(suffix) ? base : base + suffix;
    const taken = this.#names.take(RESERVED.includes(wanted) ? `${wanted}Type` : wanted);
    return { name: taken, description: name && asText(node.description), scalars: [], uses: [], directives: [] };
  }
}

function listOf(item: TypeUse): TypeUse {
  return {
    ...item,
    text: `[${item.text}${item.nullable ? "" : "!"}]`,
    methods: item.methods && `?->map(@${item.methods})`,
  };
}

/** The SDL of these types, and of all that they use. */
export function printTypes(roots: readonly MadeType[]): string[] {
  const types = new Set(roots);
  // The loop also meets the types that it adds.
  for (const { uses } of types) for (const type of uses) types.add(type);
  return [...types].map(({ keyword, name, description, members, directives }) => {
    const head = [`${keyword} ${name}`, ...directives.map(indented)].join("\n");
    return described(description, members.length > 0 ? `${head} {\n${indented(members.join("\n"))}\n}` : head);
  });
}
