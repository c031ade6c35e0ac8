/**
 * Finds the fields that would hand a client what it may not read. The router fetches a requirement for every client that
 * may read the field which has it, and that field's location can send any of it back.
 */
import { type GraphQLObjectType, isAbstractType, isObjectType, TypeNameMetaFieldDef } from "graphql";
import { append } from "../base/append.ts";
import { implies, rulesOn } from "./access-rules.ts";
import { parseFieldSet } from "./field-set.ts";
import type { AccessRule, FieldAt, FieldSet, Supergraph } from "./model.ts";
import { type Branch, Selections } from "./selection.ts";

export interface AccessLeak {
  readonly location: string;
  /** The field that needs others, as its location has it. */
  readonly coordinate: string;
  /** The field that it is given, directly or by a chain of requirements. */
  readonly guarded: string;
  /** A rule on `guarded` that a reader of `coordinate` need not pass. */
  readonly rule: AccessRule;
  /** Whether clients cannot select `coordinate`, so that nothing leaks as long as that is so. */
  readonly hidden: boolean;
}

/** A field of one object type, at a location that needs other fields for it. */
interface Dependent {
  readonly location: string;
  readonly coordinate: string;
  readonly read: Read;
  readonly field: FieldAt;
}

interface Read {
  readonly type: GraphQLObjectType;
  readonly name: string;
}

const coordinateOf = ({ type, name }: Read): string => `${type}.${name}`;

/** At most one for each field of each location. */
export function accessLeaks(supergraph: Supergraph): AccessLeak[] {
  if (supergraph.access.size === 0) return [];
  const { schema, inaccessible } = supergraph;
  const selections = new Selections(schema);
  const dependents = [...dependentsIn(supergraph)];
  const byField = new Map<string, Dependent[]>();
  for (const dependent of dependents) append(byField, coordinateOf(dependent.read), dependent);
  const rulesOf = ({ type, name }: Read): AccessRule[] =>
    rulesOn(supergraph, type, type.getFields()[name] ?? TypeNameMetaFieldDef);

  const leakOf = (start: Dependent): Pick<AccessLeak, "guarded" | "rule"> | undefined => {
    const held = rulesOf(start.read);
    const chain = new Set([start]);
    for (const dependent of chain) {
      for (const read of fieldsGivenTo(dependent, selections, supergraph)) {
        const guarded = coordinateOf(read);
        const rule = rulesOf(read).find((needed) => !implies(held, needed));
        if (rule) return { guarded, rule };
        for (const next of byField.get(guarded) ?? []) chain.add(next);
      }
    }
    return undefined;
  };

  const leaks = new Map<string, AccessLeak>();
  for (const dependent of dependents) {
    const { location, coordinate, read } = dependent;
    const key = `${location} ${coordinate}`;
    const leak = leaks.get(key)?.hidden === false ? undefined : leakOf(dependent);
    const hidden = inaccessible.has(coordinateOf(read)) || inaccessible.has(read.type.name);
    if (leak) leaks.set(key, { location, coordinate, ...leak, hidden });
  }
  return [...leaks.values()];
}

export function leakDiagnostic({ location, coordinate, guarded, rule, hidden }: AccessLeak) {
  const names = rule.anyOf.map((set) => set.join(" and ")).join(", or ");
  const needed =
    rule.needs === "scopes" && rule.anyOf.some((set) => set.length === 0) ? "a token" : `the ${rule.needs} ${names}`;
  const gap =
    rule.anyOf.length === 0
      ? "No client may read the first, but some may read the second"
      : `Clients need ${needed} to read the first, but not the second`;
  const risk = hidden
    ? "That one is hidden, but could give the first away once it is shown"
    : "So it could give the first away";
  const message = `${location} is sent ${guarded} to resolve ${coordinate}. ${gap}. ${risk}. Put the same access rule on ${coordinate}.`;
  return { code: "MISSING_TRANSITIVE_AUTH_REQUIREMENTS", message, coordinate };
}

function* dependentsIn({ schema, locations }: Supergraph): Iterable<Dependent> {
  for (const { name: location, types } of locations.values()) {
    for (const at of types.values()) {
      for (const [name, field] of at.fields) {
        if (field.external || (needsOf(field).length === 0 && !field.fromContext)) continue;
        const named = schema.getType(at.type);
        // An interface object serves its fields to each type of the interface.
        for (const type of isAbstractType(named) ? schema.getPossibleTypes(named) : [named]) {
          if (isObjectType(type)) yield { location, coordinate: `${at.type}.${name}`, read: { type, name }, field };
        }
      }
    }
  }
}

function needsOf({ requires, relation }: FieldAt): FieldSet[] {
  return [requires?.fields ?? [], relation ? parseFieldSet(relation.field) : []].flat();
}

/** The fields whose values the router fetches for a field, from its object or from an ancestor, at any depth. */
function fieldsGivenTo({ read, field }: Dependent, selections: Selections, { schema }: Supergraph): Read[] {
  const reads: Read[] = [];
  const branches = new Set<Branch>([selections.collect(read.type.name, needsOf(field))]);
  for (const { on, fields } of field.fromContext ?? [])
    for (const ancestor of on) branches.add(selections.collect(ancestor, [fields]));
  for (const { abstract, byType } of branches) {
    for (const selection of byType.values()) {
      const type = schema.getType(selection.type);
      if (!isObjectType(type)) continue;
      // A representation names the type of each abstract value in it.
      if (abstract && field.requires?.into === "representation") reads.push({ type, name: TypeNameMetaFieldDef.name });
      for (const { name, below } of selection.fields) {
        reads.push({ type, name });
        if (below) branches.add(below);
      }
    }
  }
  return reads;
}
