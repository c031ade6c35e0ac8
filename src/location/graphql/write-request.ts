/** Puts one fetch's GraphQL request together from the plan's ready-made pieces, less the steps that have no objects. */
import { at } from "../../base/at.ts";
import type { Bytes } from "../../base/bytes.ts";
import type { RowGroup, SourceFetch, SourceRequest, SourceStep, StepBatch, Variables } from "../../contracts/source.ts";
import type { Call, Part, Text } from "../../plan/plan.ts";

type Row = RowGroup["rows"][number];

/** One field at the top of a request, or a step's root fields: where the entities of so many rows will be. */
export interface SentCall {
  readonly step: SourceStep;
  readonly wire: string;
  readonly count: number;
}

export class RequestWriter {
  readonly sent: SentCall[] = [];
  readonly #fetch: SourceFetch;
  readonly #clientVariables: Variables;
  readonly #declared: boolean[] = [];
  readonly #defined: boolean[] = [];
  #declarations: Bytes = "";
  #selection: Bytes = "";
  #fragments: Bytes = "";
  #variables: Bytes = "";

  constructor({ fetch, variables, batches }: SourceRequest) {
    this.#fetch = fetch;
    this.#clientVariables = variables;
    for (const batch of batches) this.#add(batch);
  }

  #add({ step, groups }: StepBatch): void {
    const { call } = step;
    const prefix = call || step.values.length === 0 ? "" : this.#declareForRoot(step, groups);
    for (const group of groups) {
      const { rows } = group;
      for (const { text } of group.parts) this.#use(text);
      if (!call) {
        this.#selection += selectionOf(group.parts, prefix);
        this.sent.push({ step, wire: "", count: rows.length });
        continue;
      }
      if (call.list) this.#call(step, call, group, rows, group === groups[0] ? call.wire : `_${this.sent.length}`);
      else for (const row of rows) this.#call(step, call, group, [row], `_${this.sent.length}`);
    }
  }

  body(): Buffer {
    const { kind, name, directives } = this.#fetch;
    this.#use(directives);
    const declarations = this.#declarations && `(${this.#declarations})`;
    const query = `${kind}${name ? ` ${name}` : ""}${declarations}${directives.pieces[0]} {${this.#selection} }${this.#fragments}`;
    const operationName = name ? `,"operationName":"${name}"` : "";
    return Buffer.from(`{"query":"${query}"${operationName},"variables":{${this.#variables}}}`, "latin1");
  }

  #call(step: SourceStep, call: Call, { parts }: RowGroup, rows: readonly Row[], wire: string): void {
    const { path, list, representation, on } = call;
    const prefix = `k${this.sent.length}_`;
    const jsonOf = (item: (row: Row) => Bytes): Bytes => (list ? `[${rows.map(item).join()}]` : item(at(rows, 0)));
    const members: [Bytes, number][] = [];
    let given = call.constants;
    for (const [index, { name, type, into, key }] of step.values.entries()) {
      if (!key && !parts.some(({ needs }) => needs.includes(index))) continue;
      if (into === "representation") members.push([`,"${name}":`, index]);
      else
        this.#declare(
          prefix + index,
          type,
          jsonOf(({ values }) => at(values, index)),
        );
      if (into === "resolver") given += `${given && ", "}${name}: $${prefix}${index}`;
    }
    if (representation) {
      const head = `{"__typename":"${representation.typename}"`;
      const json = jsonOf(({ values }) => {
        let text = head;
        for (const [member, index] of members) text += member + values[index];
        return `${text}}`;
      });
      this.#declare(`${prefix}r`, representation.type, json);
      given += `${given && ", "}${representation.name}: $${prefix}r`;
    }
    const selection = selectionOf(parts, prefix);
    const field = path.length === 1 ? path[0] : path.join(" { ");
    this.#selection += ` ${wire === path[0] ? "" : `${wire}: `}${field}${given && `(${given})`} {`;
    this.#selection += `${on ? ` ... on ${on} {${selection} }` : selection}${" }".repeat(path.length)}`;
    this.sent.push({ step, wire, count: rows.length });
  }

  /** What root fields require. There is one query root, however often it is met, so its first values stand for all. */
  #declareForRoot({ values }: SourceStep, groups: readonly RowGroup[]): string {
    const prefix = `k${this.sent.length}_`;
    for (const [index, { type, into }] of values.entries()) {
      const [row] = groups.find(({ parts }) => parts.some(({ needs }) => needs.includes(index)))?.rows ?? [];
      if (row && into === "field") this.#declare(prefix + index, type, at(row.values, index));
    }
    return prefix;
  }

  #declare(name: string, type: string, json: Bytes): void {
    this.#declarations += `${this.#declarations && ", "}$${name}: ${type}`;
    this.#variables += `${this.#variables && ","}"${name}":${json}`;
  }

  /** A request declares just the variables, and defines just the fragments, that it uses. */
  #use({ declarations, fragments }: Text): void {
    for (const number of declarations) {
      if (this.#declared[number]) continue;
      this.#declared[number] = true;
      const { variable, text, key } = at(this.#fetch.declarations, number);
      const json = this.#clientVariables[variable];
      this.#declarations += `${this.#declarations && ", "}${text}`;
      if (json !== undefined) this.#variables += `${this.#variables && ","}${key}${json}`;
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
