/** How the daemon sets up V8's heaps and compilers. */
import { constants, type PerformanceEntry, PerformanceObserver } from "node:perf_hooks";
import { setFlagsFromString } from "node:v8";
import type { ResourceLimits } from "node:worker_threads";

/** V8 splits this in three, and new objects get one part. */
const YOUNG_MEGABYTES = 24;
const SMALL_CONTAINER = 512 << 20;

/** By how many percent an old heap grows before it is collected. */
const USUAL_GROWTH = 150;
const GROWTH_FOR_LARGE_REPLIES = 400;
/** So many full collections within a second mean that the heap is too tight. */
const TOO_MANY = 4;
const LOOSENED_TIME = 60_000;

const hasRoom = (): boolean => (process.constrainedMemory() || SMALL_CONTAINER) >= SMALL_CONTAINER;

/**
 * For a thread that runs a front. Replies are buffers outside the heap, which only a collection of the young heap frees.
 * The usual one has 48 MB or more, and would fill so slowly that as much again of dead buffers would pile up beside it.
 * With half of ours, a request of many fetches outlives two collections, which costs a quarter of its speed.
 */
export function frontHeap(): ResourceLimits {
  return { maxYoungGenerationSizeMb: YOUNG_MEGABYTES };
}

/** For every thread of the process. */
export function tuneV8(): void {
  // Unrolling the loops of undici's HTTP parser takes the compiler 20 MB, and gains nothing.
  setFlagsFromString("--no-wasm-loop-unrolling");
  // With twice the usual budget, the copying of bytes is inlined into the shaper, which is 5% faster on Node 20.
  setFlagsFromString("--max-inlined-bytecode-size-cumulative=2000");
  // So little outlives a young collection that waking other threads to share it costs more than it saves.
  setFlagsFromString("--no-parallel-scavenge");
  // What a line of code makes goes straight to the old heap if it once lived long, though a request's objects never do.
  setFlagsFromString("--no-allocation-site-pretenuring");
  // V8's own rule varies from a tenth, at which full collections never end, to threefold, at which garbage piles up.
  if (hasRoom()) setGrowth(USUAL_GROWTH);
}

/**
 * For a thread that runs a front. Young buffers count toward the old heap's limit. So with large replies, a small heap
 * is in one full collection after another, which costs a quarter of the speed. It then gets more room for a while.
 */
export function loosenHeapUnderStrain(): void {
  if (!hasRoom()) return;
  let recent: number[] = [];
  let tighten: NodeJS.Timeout | undefined;
  new PerformanceObserver((list) => {
    for (const { startTime } of list.getEntries().filter(isFullCollection))
      recent = [...recent.filter((time) => time > startTime - 1000), startTime];
    if (recent.length < TOO_MANY) return;
    recent = [];
    setGrowth(GROWTH_FOR_LARGE_REPLIES);
    clearTimeout(tighten);
    tighten = setTimeout(setGrowth, LOOSENED_TIME, USUAL_GROWTH).unref();
  }).observe({ type: "gc" });
}

const isFullCollection = (entry: PerformanceEntry): boolean =>
  Object(entry).detail.kind === constants.NODE_PERFORMANCE_GC_MAJOR;

function setGrowth(percent: number): void {
  setFlagsFromString(`--heap-growing-percent=${percent}`);
}
