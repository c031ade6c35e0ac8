import { totalmem } from "node:os";

/** In bytes: the container's limit, or else the machine's memory. */
export function memoryAtHand(): number {
  return Math.min(process.constrainedMemory() || Number.POSITIVE_INFINITY, totalmem());
}
