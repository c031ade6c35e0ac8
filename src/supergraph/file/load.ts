/** Opens a supergraph file, whichever format it has. */
import { type DocumentNode, GraphQLError } from "graphql";
import { parse } from "../../base/graphql-versions.ts";
import { schemaDirectivesOf } from "../apollo/links.ts";
import { readApolloFormat } from "../apollo/read.ts";
import type { Supergraph } from "../model.ts";
import { checkApiSchema } from "./checks.ts";
import { SupergraphError, Unsupported } from "./error.ts";
import { NEWEST_VERSION, PREFIX } from "./format.ts";
import { readOwnFormat } from "./read.ts";

/** Read from the text, since a later version need not parse as this one does. */
const DECLARED_VERSION = /^\s*extend\s+schema\s+@serger__supergraph\(\s*version:\s*(\d+)/m;

/** Throws a `SupergraphError` for text that is no usable supergraph. */
export function loadSupergraph(sdl: string): Supergraph {
  refuseOtherVersions(sdl);
  try {
    return read(parse(sdl, { noLocation: true }));
  } catch {
    // Positions would double the memory that a supergraph holds, so they are only worked out for an error.
    return loadWithPositions(sdl);
  }
}

/** Whether `serger compose` wrote it, and not Apollo. */
export const isOwnFormat = (sdl: string): boolean => DECLARED_VERSION.test(sdl);

function refuseOtherVersions(sdl: string): void {
  const declared = DECLARED_VERSION.exec(sdl);
  const version = Number(declared?.[1]);
  if (!declared || (version >= 1 && version <= NEWEST_VERSION)) return;
  throw new SupergraphError(
    `The supergraph has format version ${version}, and this release of serger reads versions 1 to ${NEWEST_VERSION}. ` +
      "Upgrade serger, or compose the supergraph again with this release.",
    sdl.slice(0, declared.index + declared[0].length).split("\n").length,
  );
}

function loadWithPositions(sdl: string): Supergraph {
  try {
    return read(parse(sdl));
  } catch (error) {
    if (error instanceof SupergraphError) throw error;
    const line = error instanceof GraphQLError ? error.locations?.[0]?.line : undefined;
    if (error instanceof Unsupported) throw new SupergraphError(error.message, line);
    // graphql also throws plain errors for a schema that it cannot build, and overflows on deep nesting.
    const cause = error instanceof Error ? error.message.replace(/\.?$/, ".") : "";
    throw new SupergraphError(`${cause} The supergraph is damaged: compose it again, or restore a copy.`, line);
  }
}

function read(file: DocumentNode): Supergraph {
  const isOwn = schemaDirectivesOf(file).some(({ name }) => name.value === `${PREFIX}supergraph`);
  const supergraph = isOwn ? readOwnFormat(file) : readApolloFormat(file);
  if (!supergraph) {
    throw new SupergraphError(
      "This is a schema, but not a supergraph: it says nothing of locations. Make one with `serger compose`.",
    );
  }
  checkApiSchema(supergraph);
  return supergraph;
}
