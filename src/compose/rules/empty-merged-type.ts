import type { DiagnosticInit } from "../diagnostic.ts";
import { accessible, type Merged, type MergedType } from "../merge/merged.ts";
import { sitesOf } from "../source/source-schema.ts";

const EMPTY = {
  object: { code: "EMPTY_MERGED_OBJECT_TYPE", lacks: "no field that clients can see" },
  interface: { code: "EMPTY_MERGED_INTERFACE_TYPE", lacks: "no field that clients can see" },
  union: { code: "EMPTY_MERGED_UNION_TYPE", lacks: "no member that clients can see" },
  enum: {
    code: "EMPTY_MERGED_ENUM_TYPE",
    lacks: "no value that clients can see (an input keeps only the values that all its locations have)",
  },
  input: { code: "EMPTY_MERGED_INPUT_OBJECT_TYPE", lacks: "no field that all its locations have and clients can see" },
};

/** A type that clients can see has something in it that they can see. */
export function* emptyMergedType(merged: Merged): Iterable<DiagnosticInit> {
  for (const type of accessible(merged.types)) {
    if (type.kind === "scalar" || !isEmpty(type, merged)) continue;
    const { code, lacks } = EMPTY[type.kind];
    const { coordinate, parts } = type;
    yield {
      code,
      message: `Merging leaves ${coordinate} with ${lacks}. Give it one, or remove or hide the type.`,
      coordinate,
      sites: sitesOf(parts),
    };
  }
}

function isEmpty({ fields, inputFields, values, members }: MergedType, { types }: Merged): boolean {
  const inside = [
    ...fields.values(),
    ...inputFields.values(),
    ...values.values(),
    ...members.map((name) => types.get(name)),
  ];
  return inside.every((element) => !element || element.inaccessible);
}
