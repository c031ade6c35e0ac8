/**
 * Notices a change of the files that a configuration names. It looks, rather than waits for events, since those
 * are lost on mounted volumes and when an editor or Kubernetes replaces a file or a link above it.
 */

import { statSync } from "node:fs";
import { basename, join } from "node:path";
import { findFiles } from "../base/find-files.ts";
import { isHttpUrl } from "../base/http-url.ts";
import type { Config } from "../config/config.ts";
import { pluginEntries } from "../config/plugins.ts";

const LOOK_EVERY = 250;

/** Calls `onChange` once the files have changed and then stayed still, so that none is read half written. */
export function watchFiles(config: () => Config, onChange: () => void): () => void {
  let seen = stamps(config());
  let isDue = false;
  const timer = setInterval(() => {
    const now = stamps(config());
    const hasChanged = now !== seen;
    if (isDue && !hasChanged) onChange();
    isDue = hasChanged;
    seen = now;
  }, LOOK_EVERY);
  return () => clearInterval(timer);
}

function stamps(config: Config): string {
  const { file, folder, supergraph, locations, persisted } = config;
  const schemas = Object.values(locations).flatMap(({ schema = [], overlay = [] }) => [...schema, ...overlay]);
  const sources = supergraph === undefined ? schemas : isHttpUrl(supergraph) ? [] : [supergraph];
  return [
    join(folder, basename(file)),
    ...sources,
    ...persisted.manifests,
    ...pluginEntries(config).map(({ module }) => module),
  ]
    .map((pattern) => stampOf(pattern, folder))
    .join();
}

function stampOf(pattern: string, folder: string): string {
  try {
    return findFiles([pattern], folder)
      .map((path) => {
        const { ino, size, mtimeMs, ctimeMs } = statSync(path);
        return `${path} ${ino} ${size} ${mtimeMs} ${ctimeMs}`;
      })
      .join();
  } catch {
    // The reload will say what is missing.
    return "";
  }
}
