import { fileURLToPath } from "node:url";

/** Resolves a path from the project's root. This file runs from build/bench. */
export const inProject = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));
