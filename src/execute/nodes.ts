/** A plan's shapes, prepared for the shaper. All nodes have one layout, so V8 compiles the shaper once for all plans. */

import { Name } from "../base/json/name.ts";
import { NameMap } from "../base/json/name-map.ts";
import { type Packed, packed } from "../base/json/output.ts";
import { own } from "../base/records.ts";
import {
  arePartial,
  type ByType,
  type DeferredShape,
  type ObjectShape,
  type Plan,
  type Read,
  type Reads,
  type ShapeField,
} from "../plan/plan.ts";
import { isRequired, itemTypeOf, namedTypeOf } from "../supergraph/type-text.ts";
import { type Leaf, leafOf, renamedEnum } from "./leaves.ts";
import { prepareRenamedTypes, type RenamedTypes } from "./links.ts";

/** A `String` or an `ID`, which most leaves are. */
export const TEXT = 0;
export const CONCRETE = 1;
export const ABSTRACT = 2;
export const ITEMS = 3;
/** Any other leaf. */
const LEAF = 4;
/** `__typename`, whose value is part of its head. */
export const FIXED = 5;
/** A field that the client may not read. */
export const DENIED = 6;

/** A position in the reply. */
export interface ValueNode {
  readonly kind: number;
  readonly required: boolean;
  readonly item: ValueNode | undefined;
  readonly object: ObjectNode | undefined;
  readonly types: NameMap<ObjectNode> | undefined;
  readonly typename: ByType<unknown>["typename"];
  readonly renamedTypes: RenamedTypes;
  readonly leaf: Leaf | undefined;
  /** How to write the object of each location that may have found it. */
  readonly alternatives: readonly { readonly location: string; readonly node: ValueNode }[] | undefined;
  /** For errors. */
  readonly arguments: readonly string[];
  readonly coordinate: string;
  readonly location: string;
}

export interface FieldNode {
  readonly key: string;
  /** What comes before its value, with the comma or the opening brace. */
  readonly head: Packed;
  readonly wire: string;
  readonly name: Name;
  /** Set for a field that has partial results, or no read at all. */
  readonly reads: Reads | undefined;
  readonly foreignKey: Read | undefined;
  readonly value: ValueNode;
}

/** Neighbouring fields that lie on the same object. */
export interface FieldGroup {
  readonly id: number;
  readonly slots: readonly string[];
  readonly fields: FieldNode[];
}

export interface ObjectNode {
  readonly groups: readonly FieldGroup[];
  readonly deferred: readonly DeferredNode[];
}

export interface DeferredNode extends Omit<DeferredShape, "shape"> {
  readonly object: ObjectNode;
}

const NONE: readonly never[] = [];

export function prepareShapes(plan: Plan): (index: number) => ObjectNode {
  const objects = new Map<number, ObjectNode>();
  const abstracts = new Map<ByType<number>, NameMap<ObjectNode>>();
  let ids = 0;

  function objectAt(index: number): ObjectNode {
    const shape = plan.shapes[index];
    if (!shape || "types" in shape) throw new Error("The plan refers to a shape that it lacks.");
    const node = objects.get(index) ?? {
      groups: groupsOf(shape),
      deferred: shape.deferred?.map(({ label, shape, after }) => ({ label, object: objectAt(shape), after })) ?? NONE,
    };
    objects.set(index, node);
    return node;
  }

  function groupsOf({ type, fields }: ObjectShape): FieldGroup[] {
    const groups: FieldGroup[] = [];
    for (const [index, field] of fields.entries()) {
      const { key, name, reads } = field;
      // A field that the router answers itself is never taken from a reply.
      const only = arePartial(reads) || field.denied || name === "__typename" ? undefined : reads[0];
      const slots = only?.slots ?? NONE;
      let group = groups.at(-1);
      if (group?.slots.length !== slots.length || group.slots.some((slot, depth) => slot !== slots[depth])) {
        group = { id: ids++, slots, fields: [] };
        groups.push(group);
      }
      const typename = name === "__typename";
      group.fields.push({
        key,
        head: packed(`${index === 0 ? "{" : ","}"${key}":${typename ? `"${type}"` : ""}`),
        wire: only?.wire ?? "",
        name: new Name(only?.wire ?? ""),
        reads: only ? undefined : reads,
        foreignKey: reads[0]?.foreignKey,
        value: nodeOf(field.type, field, `${type}.${name}`),
      });
    }
    return groups;
  }

  function typesOf(shape: ByType<number>): NameMap<ObjectNode> {
    const types =
      abstracts.get(shape) ?? new NameMap(Object.entries(shape.types).map(([name, index]) => [name, objectAt(index)]));
    abstracts.set(shape, types);
    return types;
  }

  function nodeOf(type: string, field: ShapeField, coordinate: string): ValueNode {
    const itemType = itemTypeOf(type);
    const named = itemType === undefined ? namedTypeOf(type) : undefined;
    const below = named === undefined ? undefined : field.below;
    const shape = below === undefined ? undefined : plan.shapes[below];
    const abstract = shape && "types" in shape ? shape : undefined;
    const alternatives =
      named === undefined
        ? undefined
        : field.alternatives?.map(({ location, below }) => {
            const reads = field.reads.filter(({ alternative }) => alternative === location);
            return { location, node: nodeOf(type, { ...field, reads, below, alternatives: undefined }, coordinate) };
          });
    const leafKind = field.name === "__typename" ? FIXED : named === "String" || named === "ID" ? TEXT : LEAF;
    return {
      kind: field.denied ? DENIED : named === undefined ? ITEMS : abstract ? ABSTRACT : shape ? CONCRETE : leafKind,
      required: isRequired(type),
      item: itemType === undefined ? undefined : nodeOf(itemType, field, coordinate),
      object: below === undefined || abstract ? undefined : objectAt(below),
      types: abstract && typesOf(abstract),
      typename: abstract?.typename ?? NONE,
      renamedTypes: prepareRenamedTypes(abstract?.renamed),
      leaf: named === undefined || shape || alternatives ? undefined : leafFor(named, field),
      alternatives,
      arguments: field.arguments ?? NONE,
      coordinate,
      location: field.reads[0]?.location ?? "",
    };
  }

  function leafFor(type: string, { renamed }: ShapeField): Leaf {
    const values = own(plan.enums, type);
    return values && renamed ? renamedEnum(values, renamed) : leafOf(type, values);
  }

  return objectAt;
}
