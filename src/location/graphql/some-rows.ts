import { IntList } from "../../base/int-list.ts";
import type { RowGroup, SourceRequest, StepBatch } from "../../contracts/source.ts";

/** The same request for just these rows, which are numbered through all of its groups, in rising order. */
export function someRows(request: SourceRequest, rows: readonly number[]): SourceRequest {
  const wanted = new Set(rows);
  const batches: StepBatch[] = [];
  let number = 0;
  let keys = 0;
  for (const { step, groups: all, json } of request.batches) {
    const size = step.values.length + 1;
    const groups: RowGroup[] = [];
    for (const group of all) {
      const offsets = new IntList();
      for (let row = 0; row < group.count; row++) {
        if (!wanted.has(number++)) continue;
        for (let index = 0; index < size; index++) offsets.push(group.offsets.at(row * size + index));
      }
      const count = offsets.length / size;
      if (count > 0) groups.push({ parts: group.parts, count, offsets });
      if (step.call) keys += count;
    }
    if (groups.length > 0) batches.push({ step, groups, json });
  }
  return { ...request, batches, keys };
}
