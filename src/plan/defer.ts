/**
 * An operation with `@defer` is routed whole. The first part of the reply and each deferred fragment are then
 * shapes over the same results, each with the fetches that it waits for.
 */
import { type Branch, type Selection, type Selections, selectionFor } from "../supergraph/selection.ts";

/** Marks the fields of `whole` that `first` lacks, so that routing keeps their fetches apart from the first part's. */
export function markDeferred(selections: Selections, whole: Branch, first: Branch): Branch {
  const memo = new Map<string, Branch>();

  function markBranch(all: Branch, early: Branch | undefined): Branch {
    const key = `${all.id} ${early?.id}`;
    let marked = memo.get(key);
    if (!marked) {
      const mark = (selection: Selection): Selection =>
        markSelection(selection, early && selectionFor(early, selection.type));
      marked = selections.branch({ ...all, own: all.own && mark(all.own) }, [...all.byType.values()].map(mark));
      memo.set(key, marked);
    }
    return marked;
  }

  function markSelection({ type, fields }: Selection, early: Selection | undefined): Selection {
    const byKey = new Map(early?.fields.map((field) => [field.key, field]));
    const marked = fields.map((field) => ({
      ...field,
      deferred: !byKey.has(field.key),
      below: field.below && markBranch(field.below, byKey.get(field.key)?.below),
    }));
    return selections.selection(type, marked);
  }

  return markBranch(whole, first);
}
