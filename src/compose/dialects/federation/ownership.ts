/** Which of its fields a location resolves, and which it only names, going by its own schema alone. */
import { Kind } from "graphql";
import { memoized } from "../../../base/memoized.ts";
import { relationOf } from "../../directives/relation/read.ts";
import {
  type FieldSetUse,
  fieldSetUses,
  fieldsSelectedBy,
  isWrittenExternal,
  withImplementations,
} from "../../source/field-set-uses.ts";
import {
  argumentOf,
  directiveOf,
  type FieldElement,
  type SourceSchema,
  type TypeElement,
} from "../../source/source-schema.ts";
import { contextUses } from "./contexts.ts";
import { isVersion1 } from "./links.ts";

export interface Ownership {
  readonly external: ReadonlySet<FieldElement>;
  readonly keys: ReadonlySet<FieldElement>;
  readonly provided: ReadonlySet<FieldElement>;
  /** External, and of no use to a key, a requirement, a context, a provision, a relation or an interface. */
  readonly unused: readonly FieldElement[];
}

export const ownershipOf = memoized(readOwnership);

export function isExtension(type: TypeElement): boolean {
  return type.extension || directiveOf(type, "extends") !== undefined;
}

export function isResolvable({ directive }: FieldSetUse): boolean {
  const value = argumentOf(directive, "resolvable");
  return value?.kind !== Kind.BOOLEAN || value.value;
}

function readOwnership(source: SourceSchema): Ownership {
  const keyUses = fieldSetUses(source, "key");
  // Federation 1 had an extension call its keys external, though the location has to resolve them.
  const resolved = fieldsSelectedBy(
    keyUses.filter(({ element }) => isVersion1(source) || (element.is === "type" && isExtension(element))),
  );
  const types = [...source.types.values()];
  const fieldsOf = (kind: TypeElement["kind"]): FieldElement[] =>
    types.flatMap((type) => (type.kind === kind ? [...type.fields.values()] : []));
  const external = fieldsOf("object").filter((field) => isWrittenExternal(field) && !resolved.has(field));
  const keys = fieldsSelectedBy(keyUses);
  const provided = fieldsSelectedBy(fieldSetUses(source, "provides"));
  const required = fieldsSelectedBy(fieldSetUses(source, "requires"));
  const contextual = new Set(contextUses(source).flatMap(({ selected }) => selected.flatMap(withImplementations)));
  const foreignKeys = new Set(
    source.fieldsWith("relation").map((field) => field.parent.fields.get(relationOf(field).field)),
  );
  const implementing = new Set(external.length > 0 ? fieldsOf("interface").flatMap(withImplementations) : []);
  const unused = external.filter(
    (field) => ![keys, provided, required, contextual, foreignKeys, implementing].some((set) => set.has(field)),
  );
  return { external: new Set(external), keys, provided, unused };
}
