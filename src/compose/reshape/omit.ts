/** `omit` leaves elements out as if the service lacked them, and with them whatever could not stand without. */
import { getNamedType } from "graphql";
import { append } from "../../base/append.ts";
import { selectedFields } from "../../supergraph/entities.ts";
import type { FieldSet } from "../../supergraph/model.ts";
import type { DiagnosticInit } from "../diagnostic.ts";
import {
  type AnyElement,
  elementsOf,
  needsValue,
  type SourceSchema,
  siteOf,
  type TypeElement,
} from "../source/source-schema.ts";
import { namedType } from "../source/type-nodes.ts";
import { type Coordinates, isRoot } from "./coordinates.ts";
import { onImplementations, onInterfaces } from "./interfaces.ts";

export function omit(source: SourceSchema, coordinates: Coordinates, diagnostics: DiagnosticInit[]): void {
  const named = (source.input.omit ?? []).flatMap((pattern) => coordinates.matching("omit", pattern));
  if (named.length === 0) return;
  const users = usersByType(source);
  // A root stays, since resolvers start from it.
  const lost = new Set(named.flatMap((element) => (isRoot(element) ? membersOf(element) : element)));
  for (const element of [...lost]) for (const same of onImplementations(element)) lost.add(same);
  // The loop also meets the elements that it adds.
  for (const element of lost) {
    element.omitted = true;
    for (const other of lostWith(element, users)) if (!other.omitted) lost.add(other);
  }
  for (const diagnostic of neededForJoins(source, lost)) diagnostics.push(diagnostic);
}

/** The fields, arguments and input fields of each type, and the unions that have it. */
function usersByType(source: SourceSchema): Map<string, AnyElement[]> {
  const users = new Map<string, AnyElement[]>();
  for (const element of elementsOf(source)) {
    if (element.is === "type") for (const member of element.members) append(users, member, element);
    else if ("type" in element) append(users, namedType(element.node.type), element);
  }
  return users;
}

function lostWith(element: AnyElement, users: ReadonlyMap<string, readonly AnyElement[]>): readonly AnyElement[] {
  if (element.is === "directive") return [];
  if (element.is === "type")
    return users.get(element.name)?.filter((user) => user.is !== "type" || isEmpty(user)) ?? [];
  const { parent } = element;
  const isRequired = (element.is === "argument" || element.is === "inputField") && needsValue(element);
  const losesParent = isRequired || (parent.is === "type" && !isRoot(parent) && isEmpty(parent));
  // An omitted type no longer implements its interfaces, so they need not follow it.
  return losesParent ? [parent] : parent.omitted ? [] : onInterfaces(element);
}

const isEmpty = (type: TypeElement): boolean => membersOf(type).every(({ omitted }) => omitted);

function membersOf(element: AnyElement): AnyElement[] {
  if (element.is !== "type") return [];
  const { fields, inputFields, values, members, source } = element;
  const united = members.flatMap((name) => source.types.get(name) ?? []);
  return [...fields.values(), ...inputFields.values(), ...values.values(), ...united];
}

/** A key, a requirement or a provision may select only what is in the supergraph. */
function* neededForJoins(source: SourceSchema, lost: ReadonlySet<AnyElement>): Iterable<DiagnosticInit> {
  const reported = new Set<AnyElement>();
  for (const [user, type, fields] of selectionsIn(source)) {
    for (const selected of selectedFields(source.schema, type, fields)) {
      const field = source.types.get(selected.type)?.fields.get(selected.field);
      if (!field || field.parent.omitted || !lost.has(field) || reported.has(field)) continue;
      reported.add(field);
      const { coordinate } = field;
      yield {
        code: "OMITTED_FIELD_NEEDED",
        message: `The omit of ${source.name} leaves out ${coordinate}, which ${user} selects. To hide it from clients and keep it for joins, mark it @visibility(profiles: []) in an overlay.`,
        coordinate,
        sites: [siteOf(field)],
      };
    }
  }
}

function* selectionsIn({ types, rest }: SourceSchema): Iterable<readonly [user: string, type: string, FieldSet]> {
  for (const { name, omitted, resolvers, fields } of types.values()) {
    if (omitted) continue;
    for (const { key } of resolvers) yield [`a key of ${name}`, name, key];
    for (const { coordinate, omitted, requires, provides, fromContext = [], type } of fields.values()) {
      if (requires && !omitted) yield [`the requirement of ${coordinate}`, name, requires.fields];
      for (const { on, fields } of omitted ? [] : fromContext)
        for (const setter of on) yield [`the context of ${coordinate}`, setter, fields];
      // A REST service provides whatever its replies hold, of which omitted fields are passed over.
      if (provides && !omitted && !rest) yield [`the provision of ${coordinate}`, getNamedType(type).name, provides];
    }
  }
}
