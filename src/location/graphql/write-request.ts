/** Puts one fetch's GraphQL request together from the plan's ready-made pieces, less the steps that have no objects. */
import { at } from "../../base/at.ts";
import type { Bytes } from "../../base/bytes.ts";
import { Output, packed } from "../../base/json/output.ts";
import type { RowGroup, SourceRequest, SourceStep, StepBatch, VariableDeclaration } from "../../contracts/source.ts";
import { type Call, LITERAL_MARK, type Part, type Text } from "../../plan/plan.ts";

/** One field at the top of a request, or a step's root fields: where the entities of so many rows will be. */
export interface SentCall {
  readonly step: SourceStep;
  readonly wire: string;
  readonly count: number;
}

/** Some rows of a group. */
interface RowRange {
  readonly batch: StepBatch;
  readonly group: RowGroup;
  readonly first: number;
  readonly count: number;
}

/** A variable that has a value for each row. That is the step's values with these numbers, each after its text. */
interface KeyVariable {
  readonly name: string;
  readonly rows: RowRange;
  readonly isList: boolean;
  readonly members: readonly (readonly [before: Bytes, value: number])[];
  readonly after: Bytes;
}

// A request is written in one go, so one output serves them all.
const out = new Output();

export class RequestWriter {
  readonly sent: SentCall[] = [];
  readonly #request: SourceRequest;
  readonly #declared: boolean[] = [];
  readonly #defined: boolean[] = [];
  #declarations: Bytes = "";
  #selection: Bytes = "";
  #fragments: Bytes = "";
  /** A client's variable is here as its JSON member. */
  readonly #variables: (Bytes | KeyVariable)[] = [];

  constructor(request: SourceRequest) {
    this.#request = request;
    for (const batch of request.batches) this.#add(batch);
  }

  body(): Buffer {
    const { kind, name, directives } = this.#request.fetch;
    this.#use(directives);
    const declarations = this.#declarations && `(${this.#declarations})`;
    const query = `${kind}${name ? ` ${name}` : ""}${declarations}${directives.pieces[0]} {${this.#selection} }${this.#fragments}`;
    out.length = 0;
    out.raw(
      `{"query":"${this.#request.context.literals.length > 0 ? this.#withLiterals(query) : query}"${name ? `,"operationName":"${name}"` : ""},"variables":{`,
    );
    const start = out.length;
    for (const variable of this.#variables) {
      if (out.length > start) out.byte(0x2c);
      if (typeof variable === "string") out.raw(variable);
      else writeKeys(variable);
    }
    out.raw("}}");
    return out.take();
  }

  #add(batch: StepBatch): void {
    const { step, groups } = batch;
    const { call } = step;
    const prefix = call || step.values.length === 0 ? "" : this.#declareForRoot(batch);
    for (const group of groups) {
      const { parts, count } = group;
      for (const { text } of parts) this.#use(text);
      if (!call) {
        this.#selection += selectionOf(parts, prefix);
        this.sent.push({ step, wire: "", count });
      } else if (call.list)
        this.#call(call, { batch, group, first: 0, count }, group === groups[0] ? call.wire : `_${this.sent.length}`);
      else
        for (let first = 0; first < count; first++)
          this.#call(call, { batch, group, first, count: 1 }, `_${this.sent.length}`);
    }
  }

  #call(call: Call, rows: RowRange, wire: string): void {
    const { step } = rows.batch;
    const { parts } = rows.group;
    const { path, list: isList, representation, on } = call;
    const prefix = `k${this.sent.length}_`;
    const members: [Bytes, number][] = [];
    let given = call.constants;
    for (let index = 0; index < step.values.length; index++) {
      const { name, type, into, key } = at(step.values, index);
      if (!key && !parts.some(({ needs }) => needs.includes(index))) continue;
      if (into === "representation") members.push([`,"${name}":`, index]);
      else this.#declare(type, { name: prefix + index, rows, isList, members: [["", index]], after: "" });
      if (into === "resolver") given += `${given && ", "}${name}: $${prefix}${index}`;
    }
    if (representation) {
      const head = `{"__typename":"${representation.typename}"`;
      if (members[0]) members[0][0] = head + members[0][0];
      this.#declare(representation.type, {
        name: `${prefix}r`,
        rows,
        isList,
        members,
        after: members[0] ? "}" : `${head}}`,
      });
      given += `${given && ", "}${representation.name}: $${prefix}r`;
    }
    const selection = selectionOf(parts, prefix);
    const field = path.length === 1 ? path[0] : path.join(" { ");
    this.#selection += ` ${wire === path[0] ? "" : `${wire}: `}${field}${given && `(${given})`} {`;
    this.#selection += `${on ? ` ... on ${on} {${selection} }` : selection}${" }".repeat(path.length)}`;
    this.sent.push({ step, wire, count: rows.count });
  }

  /** What root fields require. There is one query root, however often it is met, so its first values stand for all. */
  #declareForRoot(batch: StepBatch): string {
    const prefix = `k${this.sent.length}_`;
    for (const [index, { type, into }] of batch.step.values.entries()) {
      const group = batch.groups.find(({ parts }) => parts.some(({ needs }) => needs.includes(index)));
      if (!group || into !== "field") continue;
      const rows = { batch, group, first: 0, count: 1 };
      this.#declare(type, { name: prefix + index, rows, isList: false, members: [["", index]], after: "" });
    }
    return prefix;
  }

  #declare(type: string, variable: KeyVariable): void {
    this.#declarations += `${this.#declarations && ", "}$${variable.name}: ${type}`;
    this.#variables.push(variable);
  }

  #isVariable({ type }: NonNullable<VariableDeclaration["literal"]>): boolean {
    return type !== "" && this.#request.context.literalsAsVariables;
  }

  /** Between two marks stands the number of a declaration. */
  #withLiterals(query: Bytes): Bytes {
    const { fetch, context } = this.#request;
    const pieces = query.split(LITERAL_MARK);
    for (let index = 1; index < pieces.length; index += 2) {
      const { literal } = at(fetch.declarations, Number(pieces[index]));
      const isInText = literal && !this.#isVariable(literal);
      pieces[index] = isInText
        ? JSON.stringify(at(context.literals, literal.number)).slice(1, -1)
        : `$v${pieces[index]}`;
    }
    return pieces.join("");
  }

  /** A request declares just the variables, and defines just the fragments, that it uses. */
  #use({ declarations, fragments }: Text): void {
    const { fetch, variables, context } = this.#request;
    for (const number of declarations) {
      if (this.#declared[number]) continue;
      this.#declared[number] = true;
      const { variable, literal, text, key } = at(fetch.declarations, number);
      if (literal && !this.#isVariable(literal)) continue;
      const json = literal ? literalAs(literal.type, at(context.literals, literal.number)) : variables[variable];
      this.#declarations += `${this.#declarations && ", "}${text}`;
      if (json !== undefined) this.#variables.push(key + json);
    }
    for (const number of fragments) {
      if (!this.#defined[number]) this.#fragments += fetch.fragments[number];
      this.#defined[number] = true;
    }
  }
}

/** An integer that is given for an ID is a string, as in any variable that the router sends. */
const literalAs = (type: string, json: Bytes): Bytes => (type === "ID" && json[0] !== '"' ? `"${json}"` : json);

function selectionOf(parts: readonly Part[], prefix: string): Bytes {
  let selection = "";
  for (const { text } of parts)
    for (const piece of text.pieces) selection += typeof piece === "string" ? piece : `$${prefix}${piece}`;
  return selection;
}

function writeKeys({ name, rows: { batch, group, first, count }, isList, members, after }: KeyVariable): void {
  const { offsets } = group;
  const size = batch.step.values.length + 1;
  const texts = members.map(([before]) => packed(before));
  out.raw(`"${name}":${isList ? "[" : ""}`);
  for (let row = first; row < first + count; row++) {
    if (row > first) out.byte(0x2c);
    for (let index = 0; index < members.length; index++) {
      const place = row * size + at(members, index)[1];
      out.packed(at(texts, index));
      out.range(batch.json, offsets[place] ?? 0, (offsets[place + 1] ?? 0) - 1);
    }
    out.raw(after);
  }
  if (isList) out.byte(0x5d);
}
