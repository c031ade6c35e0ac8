/** A stitch key: a selection of plain fields. */
import { Kind } from "graphql";
import { parseFieldSet } from "../../../supergraph/field-set.ts";
import type { FieldSet } from "../../../supergraph/model.ts";
import { type InvalidSyntax, parsing } from "./syntax.ts";

/** Each field, with the fields below it: none for a leaf. */
export interface Key extends ReadonlyMap<string, Key> {}

export interface ParsedKey {
  readonly key: Key;
  /** In the older form, `byId:id`: the argument that the key goes to. */
  readonly argument?: string;
}

export function parseKey(text: string): ParsedKey | InvalidSyntax {
  return parsing(text, () => {
    const { selections } = parseFieldSet(text);
    const [only] = selections;
    if (selections.length === 1 && only?.kind === Kind.FIELD && only.alias && !only.selectionSet) {
      return { key: keyOf([{ ...only, alias: undefined }]), argument: only.alias.value };
    }
    return { key: keyOf(selections) };
  });
}

export function keyOf(selections: FieldSet["selections"]): Key {
  const below = new Map<string, FieldSet["selections"]>();
  for (const node of selections) {
    if (node.kind !== Kind.FIELD) throw new SyntaxError("It holds a fragment.");
    const extra =
      (node.alias && "an alias") ?? (node.arguments?.length ? "arguments" : node.directives?.length && "a directive");
    if (extra) throw new SyntaxError(`Its field ${node.name.value} has ${extra}.`);
    below.set(node.name.value, [...(below.get(node.name.value) ?? []), ...(node.selectionSet?.selections ?? [])]);
  }
  return new Map([...below].map(([name, inner]) => [name, keyOf(inner)]));
}

/** Sorted, so that equal keys have one text. */
export function printKey(key: Key): string {
  const fields = [...key].map(([name, below]) => (below.size > 0 ? `${name} { ${printKey(below)} }` : name));
  return fields.sort().join(" ");
}

export function hasLeaf(key: Key, path: readonly string[]): boolean {
  return path.reduce<Key | undefined>((at, name) => at?.get(name), key)?.size === 0;
}
