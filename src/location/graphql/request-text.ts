/**
 * Puts one fetch's GraphQL request together from the plan's ready-made pieces, less the steps that have no objects. It
 * holds no value of a variable, so the next request of the same fetch can mostly use it again.
 */
import { at } from "../../base/at.ts";
import type { Bytes } from "../../base/bytes.ts";
import { type Packed, packed } from "../../base/json/output.ts";
import type { SourceFetch, SourceRequest, SourceStep, StepBatch, VariableDeclaration } from "../../contracts/source.ts";
import { type Call, FRAGILE_MARK, LITERAL_MARK, type Part, type Text } from "../../plan/plan.ts";

/** One row of a request's group, or all of them. */
export interface RowChoice {
  readonly batch: number;
  readonly group: number;
  readonly row: number | undefined;
}

/** One field at the top of a request, or a step's root fields: where the entities of some rows will be. */
export interface SentCall {
  readonly step: SourceStep;
  readonly wire: string;
  readonly rows: RowChoice;
}

/** A variable that has a value for each row, and is a list for all rows. That is the step's values, each after its text. */
export interface KeyVariable {
  /** How its JSON member starts. */
  readonly key: Bytes;
  readonly rows: RowChoice;
  readonly members: readonly { readonly before: Packed; readonly value: number }[];
  readonly after: Bytes;
}

/** What of a batch the text depends on. `count` matters only where each row is a call of its own. */
interface Layout {
  readonly step: SourceStep;
  readonly groups: readonly { readonly parts: readonly Part[]; readonly count: number }[];
}

const NOTHING = packed("");
const NONE: readonly never[] = [];

export class RequestText {
  /** The request's JSON up to its first variable. */
  readonly head: Bytes;
  readonly sent: SentCall[] = [];
  readonly variables: (VariableDeclaration | KeyVariable)[] = [];
  /** The fragile fields that it asks for, and those that it skips, each by its `fragileName`. */
  readonly fragile = new Set<string>();
  readonly skipped: readonly string[];
  readonly #fetch: SourceFetch;
  readonly #layouts: readonly Layout[];
  readonly #literalsAsVariables: boolean;
  /** The literals that stand in the text. */
  readonly #inText: { readonly number: number; readonly json: Bytes }[] = [];
  readonly #declared: boolean[] = [];
  readonly #defined: boolean[] = [];
  #declarations: Bytes = "";
  #selection: Bytes = "";
  #fragments: Bytes = "";

  constructor(
    { fetch, batches, context: { literals, literalsAsVariables } }: SourceRequest,
    skipped: readonly string[] = NONE,
  ) {
    const { kind, name, directives } = fetch;
    this.#fetch = fetch;
    this.skipped = skipped;
    this.#literalsAsVariables = literalsAsVariables;
    this.#layouts = batches.map(({ step, groups }) => ({
      step,
      groups: groups.map(({ parts, count }) => ({ parts, count })),
    }));
    for (const [index, batch] of batches.entries()) this.#add(batch, index);
    this.#use(directives);
    const declarations = this.#declarations && `(${this.#declarations})`;
    const marked = `${kind}${name ? ` ${name}` : ""}${declarations}${directives.pieces[0]} {${this.#selection} }${this.#fragments}`;
    const query = marked.includes(FRAGILE_MARK) ? this.#withSkips(marked) : marked;
    this.head = `{"query":"${literals.length > 0 ? this.#withLiterals(query, literals) : query}"${name ? `,"operationName":"${name}"` : ""},"variables":{`;
    this.#declarations = this.#selection = this.#fragments = "";
  }

  /** Whether another request of the same fetch would have this text. */
  fits({ batches, context }: SourceRequest): boolean {
    if (context.literalsAsVariables !== this.#literalsAsVariables || batches.length !== this.#layouts.length)
      return false;
    for (const { number, json } of this.#inText) if (context.literals[number] !== json) return false;
    return this.#layouts.every(({ step, groups }, index) => {
      const batch = batches[index];
      if (batch?.step !== step || batch.groups.length !== groups.length) return false;
      return groups.every(({ parts, count }, number) => {
        const group = batch.groups[number];
        return group?.parts === parts && (group.count === count || !step.call || step.call.list);
      });
    });
  }

  #add({ step, groups }: StepBatch, batch: number): void {
    const { call } = step;
    const prefix = call || step.values.length === 0 ? "" : this.#declareForRoot(step, groups, batch);
    for (const [group, { parts, count }] of groups.entries()) {
      const all = { batch, group, row: undefined };
      for (const { text } of parts) this.#use(text);
      if (!call) {
        this.#selection += selectionOf(parts, prefix);
        this.sent.push({ step, wire: "", rows: all });
      } else if (call.list) this.#call(step, call, parts, all, group === 0 ? call.wire : `_${this.sent.length}`);
      else
        for (let row = 0; row < count; row++)
          this.#call(step, call, parts, { batch, group, row }, `_${this.sent.length}`);
    }
  }

  #call(step: SourceStep, call: Call, parts: readonly Part[], rows: RowChoice, wire: string): void {
    const { path, representation, around, on } = call;
    const prefix = `k${this.sent.length}_`;
    const members: KeyVariable["members"][number][] = [];
    let opening = representation ? `{"__typename":"${representation.typename}"` : "";
    let given = around?.[0] ?? call.constants;
    for (const [index, { name, type, into, key }] of step.values.entries()) {
      if (!key && !parts.some(({ needs }) => needs.includes(index))) continue;
      if (into === "representation") {
        members.push({ before: packed(`${opening},"${name}":`), value: index });
        opening = "";
      } else {
        // A call has each of its fields' arguments once. The rows of a list resolver's group agree in them.
        this.#declareValue(prefix, index, type, into === "field" ? { ...rows, row: rows.row ?? 0 } : rows);
      }
      if (into !== "resolver") continue;
      given += around ? `$${prefix}${index}${around[index + 1]}` : `${given && ", "}${name}: $${prefix}${index}`;
    }
    if (representation) {
      this.#declare(`${prefix}r`, representation.type, rows, members, `${opening}}`);
      given += `${given && ", "}${representation.name}: $${prefix}r`;
    }
    const selection = selectionOf(parts, prefix);
    const field = path.length === 1 ? path[0] : path.join(" { ");
    this.#selection += ` ${wire === path[0] ? "" : `${wire}: `}${field}${given && `(${given})`}`;
    if (call.gives !== "leaf") this.#selection += ` {${on ? ` ... on ${on} {${selection} }` : selection} }`;
    this.#selection += " }".repeat(path.length - 1);
    this.sent.push({ step, wire, rows });
  }

  /** What root fields require. There is one query root, however often it is met, so its first values stand for all. */
  #declareForRoot({ values }: SourceStep, groups: StepBatch["groups"], batch: number): string {
    const prefix = `k${this.sent.length}_`;
    for (const [index, { type, into }] of values.entries()) {
      const group = groups.findIndex(({ parts }) => parts.some(({ needs }) => needs.includes(index)));
      if (group >= 0 && into === "field") this.#declareValue(prefix, index, type, { batch, group, row: 0 });
    }
    return prefix;
  }

  #declareValue(prefix: string, value: number, type: string, rows: RowChoice): void {
    this.#declare(prefix + value, type, rows, [{ before: NOTHING, value }], "");
  }

  #declare(name: string, type: string, rows: RowChoice, members: KeyVariable["members"], after: Bytes): void {
    this.#declarations += `${this.#declarations && ", "}$${name}: ${type}`;
    this.variables.push({ key: `"${name}":`, rows, members, after });
  }

  #isVariable({ type }: NonNullable<VariableDeclaration["literal"]>): boolean {
    return type !== "" && this.#literalsAsVariables;
  }

  /** A field is skipped and not left out, so that the request still uses all of its variables and fragments. */
  #withSkips(query: Bytes): Bytes {
    const pieces = query.split(FRAGILE_MARK);
    for (let index = 1; index < pieces.length; index += 2) {
      const name = at(pieces, index);
      const isSkipped = this.skipped.includes(name);
      if (!isSkipped) this.fragile.add(name);
      pieces[index] = isSkipped ? " @skip(if: true)" : "";
    }
    return pieces.join("");
  }

  /** Between two marks stands the number of a declaration. */
  #withLiterals(query: Bytes, literals: readonly Bytes[]): Bytes {
    const pieces = query.split(LITERAL_MARK);
    for (let index = 1; index < pieces.length; index += 2) {
      const { literal } = at(this.#fetch.declarations, Number(pieces[index]));
      if (!literal || this.#isVariable(literal)) pieces[index] = `$v${pieces[index]}`;
      else {
        const quoted = JSON.stringify(at(literals, literal.number));
        // A copy, since the literal is a slice that would keep the client's whole document alive.
        this.#inText.push({ number: literal.number, json: JSON.parse(quoted) });
        pieces[index] = quoted.slice(1, -1);
      }
    }
    return pieces.join("");
  }

  /** A request declares just the variables, and defines just the fragments, that it uses. */
  #use({ declarations, fragments }: Text): void {
    for (const number of declarations) {
      if (this.#declared[number]) continue;
      this.#declared[number] = true;
      const declaration = at(this.#fetch.declarations, number);
      if (declaration.literal && !this.#isVariable(declaration.literal)) continue;
      this.#declarations += `${this.#declarations && ", "}${declaration.text}`;
      this.variables.push(declaration);
    }
    for (const number of fragments) {
      if (!this.#defined[number]) this.#fragments += this.#fetch.fragments[number];
      this.#defined[number] = true;
    }
  }
}

function selectionOf(parts: readonly Part[], prefix: string): Bytes {
  let selection = "";
  for (const { text } of parts)
    for (const piece of text.pieces) selection += typeof piece === "string" ? piece : `$${prefix}${piece}`;
  return selection;
}
