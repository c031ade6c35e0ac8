/** How a command that composes once and ends sets up V8. */
import { setFlagsFromString } from "node:v8";

/**
 * Composing warms up hundreds of functions, each for a moment. Node 20 optimizes them so eagerly that this takes two
 * fifths of the CPU, and much of the result comes too late. Later releases have other tiers, and refuse these flags.
 */
export function optimizeLess(): void {
  if (!process.versions.v8.startsWith("11.")) return;
  setFlagsFromString("--interrupt-budget=400000");
  setFlagsFromString("--max-inlined-bytecode-size=40");
}
