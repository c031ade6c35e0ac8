import { createRequire } from "node:module";

const require = createRequire(import.meta.url);

/**
 * Gives a function that loads a CommonJS package, for one that only some requests need. Loading fails while the process
 * has no file descriptor left. `import()` would remember that for good, and so would a search for the package's file. So
 * the file is found now, and `require` tries again at the next call.
 */
export function lazyPackage<Exports>(name: string): () => Exports {
  const file = require.resolve(name);
  let loaded: Exports | undefined;
  // The caller names the types of the package that it names.
  return () => (loaded ??= require(file) as Exports);
}
