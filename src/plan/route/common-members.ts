/** Applies the model's `commonMembers` mark: drops what is selected on types that only some locations of a path have. */

import type { GraphNode } from "../../supergraph/graph-nodes.ts";
import { type Reached, reachedAt, reachedBy, sourcesOnPath } from "../../supergraph/paths.ts";
import type { Reach } from "../../supergraph/reach.ts";
import type { Branch, Selection, Selections } from "../../supergraph/selection.ts";

export function keepCommonMembers(reach: Reach, selections: Selections, operation: Branch, root: GraphNode): Branch {
  const memo = new Map<string, Branch>();

  function narrow(branch: Branch, reached: Reached): Branch {
    const key = `${branch.id} ${reached.key}`;
    let narrowed = memo.get(key);
    if (!narrowed) {
      const kept = [...branch.byType.values()].map((selection) => narrowSelection(selection, reached));
      narrowed = selections.branch(
        { ...branch, own: branch.own && narrowSelection(branch.own, { ...reached, members: undefined }) },
        kept,
      );
      memo.set(key, narrowed);
    }
    return narrowed;
  }

  function narrowSelection({ type, fields }: Selection, { nodes, members }: Reached): Selection {
    if (members && !members.has(type)) return selections.selection(type, []);
    const narrowed = fields.map((field) =>
      field.below
        ? { ...field, below: narrow(field.below, reachedBy(sourcesOnPath(reach, nodes, type, field.name))) }
        : field,
    );
    return selections.selection(type, narrowed);
  }

  return narrow(operation, reachedAt([root]));
}
