/** From genes to the text of a valid operation. */
import { Dice } from "../dice.ts";
import type { OperationGene, SelectionGene } from "../genes.ts";
import { type Design, type Field, isAbstract, newField, type Type } from "../graph/design.ts";
import { ResponseKeys } from "./response-keys.ts";
import { Variables } from "./variables.ts";

// Names of keys and fields, names that a router might pick for its own aliases, and names that any object has.
const ALIASES = ["x", "y", "a", "b", "id", "code", "_0", "_1", "_a", "id_1", "_entities", "__proto__", "constructor"];
const TYPENAME = newField("__typename", "String", new Dice(0));

export interface Operation {
  readonly query: string;
  readonly operationName: string | undefined;
  /** One set of variables for each run. */
  readonly runs: readonly Record<string, unknown>[];
}

export interface WriteOptions {
  /** Puts `@defer` on the fragments whose genes ask for it. All else stays the same. */
  readonly defer?: boolean;
}

export function writeOperation(gene: OperationGene, design: Design, options: WriteOptions = {}): Operation {
  return new Writer(gene, design, options).write();
}

/** Where a selection stands. */
interface Place {
  readonly type: Type;
  readonly keys: ResponseKeys;
  /** The fragments that it may spread, which are those after the one that it is in. */
  readonly fragments: OperationGene["fragments"];
}

class Writer {
  readonly #gene: OperationGene;
  readonly #design: Design;
  readonly #options: WriteOptions;
  readonly #variables = new Variables();
  /** The name of each fragment by its text. A gene is written anew for each spread, and mostly comes out the same. */
  readonly #fragments = new Map<string, string>();

  constructor(gene: OperationGene, design: Design, options: WriteOptions) {
    this.#gene = gene;
    this.#design = design;
    this.#options = options;
  }

  write(): Operation {
    const { selections, fragments, mutation, named, again } = this.#gene;
    const type = (mutation && !hasBrittleRequirement(this.#design) && this.#design.mutation) || this.#design.query;
    const body = this.#selectionSet(selections, { type, keys: new ResponseKeys(), fragments });
    const definitions = [
      `${type.kind}${named ? " Trial" : ""}${this.#variables.definitions()} ${body}`,
      ...[...this.#fragments].map(([text, name]) => `fragment ${name} ${text}`),
    ];
    const hasDecoy = named && new Dice(this.#gene.seed).chance("decoy", 0.3);
    if (hasDecoy) definitions.unshift("query Decoy { __typename }");
    const runs = (again ? [0, 1] : [0]).map((round) => this.#variables.values(round));
    return { query: definitions.join("\n"), operationName: named ? "Trial" : undefined, runs };
  }

  #selectionSet(genes: readonly SelectionGene[], place: Place): string {
    return `{ ${this.#selections(genes, place) || "__typename"} }`;
  }

  #selections(genes: readonly SelectionGene[], place: Place): string {
    return genes
      .map((gene) => this.#selection(gene, place))
      .filter(Boolean)
      .join(" ");
  }

  #selection(gene: SelectionGene, place: Place): string {
    const dice = new Dice(gene.seed);
    const hasChildren = gene.below.length > 0;
    if (gene.kind === "splice") return this.#selections(gene.below, place);
    if (gene.kind === "typename") return this.#field(gene, TYPENAME, place);
    if (gene.kind === "spread" && place.fragments.length > 0) return this.#spread(gene, place);
    if (gene.kind === "inline" && hasChildren) return this.#inline(gene, gene.below, place);
    const ranked = dice.rank("field", place.type.fields);
    // Keys are many and dull, so one is taken only now and then.
    const fitting = ranked.filter((field) => hasChildren === (typeof field.type !== "string"));
    const joined = dice.chance("joined", 0.4) ? fitting.find(isJoined) : undefined;
    const contextual = dice.chance("context", 0.7) ? fitting.find(leadsToContext) : undefined;
    const field =
      contextual ?? joined ?? fitting.find(({ role }) => role !== "key" || dice.chance("key", 0.3)) ?? fitting[0];
    if (isAbstract(place.type) && (!field || dice.chance("narrow", 0.4))) {
      const type = dice.choose("member", place.type.members);
      return `... on ${type.name} { ${this.#selection({ ...gene, kind: "field" }, { ...place, type })} }`;
    }
    return this.#field(gene, field ?? ranked[0] ?? TYPENAME, place);
  }

  #field(gene: SelectionGene, field: Field, place: Place): string {
    const dice = new Dice(gene.seed);
    const args = field.arguments
      .filter(({ name, type }) => type.endsWith("!") || (gene.givesArguments && dice.chance(`gives ${name}`, 0.6)))
      .map(({ name, type }) => `${name}: ${this.#variables.literal(type, dice.of(name), gene.variables)}`);
    const call = args.length > 0 ? `${field.name}(${args.join(", ")})` : field.name;
    const { key, below } = place.keys.claim(
      gene.alias ? dice.pick("alias", ALIASES) : field.name,
      place.type,
      field,
      call,
    );
    const head = `${key === field.name ? "" : `${key}: `}${call}${this.#condition(gene)}`;
    if (typeof field.type === "string") return head;
    return `${head} ${this.#selectionSet(gene.below, { ...place, type: field.type, keys: below })}`;
  }

  #inline(gene: SelectionGene, children: readonly SelectionGene[], place: Place): string {
    const dice = new Dice(gene.seed);
    const isBare = dice.chance("bare", 0.2);
    const type = isBare ? place.type : dice.choose("on", this.#overlapping(place.type));
    const head = `...${isBare ? "" : ` on ${type.name}`}${this.#fragmentDirectives(gene)}`;
    return `${head} ${this.#selectionSet(children, { ...place, type })}`;
  }

  #spread(gene: SelectionGene, place: Place): string {
    const options = place.fragments.map((fragment, index) => ({ ...fragment, index, dice: new Dice(fragment.seed) }));
    const { selections, index, dice } = new Dice(gene.seed).choose("fragment", options);
    const type = dice.choose("on", this.#overlapping(place.type));
    const inside = { ...place, type, fragments: place.fragments.slice(index + 1) };
    const text = `on ${type.name}${this.#note(dice, true)} ${this.#selectionSet(selections, inside)}`;
    const name = this.#fragments.get(text) ?? `F${this.#fragments.size}`;
    this.#fragments.set(text, name);
    return `...${name}${this.#fragmentDirectives(gene)}`;
  }

  #overlapping(type: Type): Type[] {
    const objects = (of: Type): readonly Type[] => (isAbstract(of) ? of.members : [of]);
    return this.#design.types.filter((other) => objects(other).some((object) => objects(type).includes(object)));
  }

  #fragmentDirectives(gene: SelectionGene): string {
    return (
      this.#condition(gene) +
      this.#note(new Dice(gene.seed), gene.variables) +
      (this.#options.defer && gene.defer ? " @defer" : "")
    );
  }

  #note(dice: Dice, variables: boolean): string {
    return dice.chance("note", 0.1)
      ? ` @note(input: ${this.#variables.literal("String", dice.of("note"), variables)})`
      : "";
  }

  #condition(gene: SelectionGene): string {
    if (!gene.condition) return "";
    const dice = new Dice(gene.seed).of("condition");
    const names = dice.pick("directives", [["skip"], ["skip"], ["include"], ["include"], ["skip", "include"]]);
    return names
      .map((name) => ` @${name}(if: ${this.#variables.literal("Boolean!", dice.of(name), gene.variables)})`)
      .join("");
  }
}

/** One that is non-null and fails nulls its object at its location, and a mutation is never asked for again. */
function hasBrittleRequirement({ types }: Design): boolean {
  const inputs = types.flatMap(({ fields }) => fields.flatMap(({ requires = [] }) => requires.flat()));
  return inputs.some(({ nonNull, flaky }) => nonNull[0] && flaky);
}

/** Few graphs have a context, and few of their fields take it, so chance alone would seldom select one. */
function leadsToContext({ context, type }: Field): boolean {
  if (typeof type === "string" || context) return Boolean(context);
  return (isAbstract(type) ? type.members : [type]).some(({ fields }) => fields.some((field) => field.context));
}

/** Whether it takes more than a key to fetch. Such fields are few, and are where a router goes wrong. */
function isJoined({ requires, relation, provides, externalAt, type }: Field): boolean {
  return (
    Boolean(requires ?? relation ?? provides) ||
    externalAt.size > 0 ||
    (typeof type !== "string" && type.kind === "split")
  );
}
