/** Sets services apart whose names collide. That is the safe guess: a wrong merge gives one's object the other's fields. */
import { getNamedType, isAbstractType } from "graphql";
import { compose, readSources } from "../../compose/compose.ts";
import { type Diagnostic, isError } from "../../compose/diagnostic.ts";
import type { LocationInput } from "../../compose/input.ts";
import { USUAL_ROOTS } from "../../compose/read/roots.ts";
import { prefixFor } from "../../compose/rules/type-merged-by-name.ts";
import { type Groups, groupsOf } from "../../compose/source/groups.ts";
import type { SourceSchema } from "../../compose/source/source-schema.ts";

export interface ProposedPrefix {
  readonly prefix: string;
  /** The types and root fields whose names the rest of the graph has too. */
  readonly collisions: readonly string[];
}

interface Collision {
  readonly coordinate: string;
  readonly locations: readonly string[];
}

export function groupsFor(inputs: readonly LocationInput[]): Groups {
  return groupsOf(readSources(inputs, USUAL_ROOTS, []), USUAL_ROOTS);
}

export function withPrefixes<Input extends LocationInput>(
  inputs: readonly Input[],
  prefixes: ReadonlyMap<string, ProposedPrefix>,
): Input[] {
  return inputs.map((input) => ({ ...input, prefix: prefixes.get(input.name)?.prefix }));
}

/** Gives one location after another a prefix, the last first, until no collision is left that a prefix could end. */
export function proposePrefixes(inputs: readonly LocationInput[]): Map<string, ProposedPrefix> {
  const prefixes = new Map<string, ProposedPrefix>();
  // A location with a plain type such as `Subscription` cannot even be read without one.
  for (const { code, coordinate, sites } of compose(inputs).diagnostics) {
    const location = /^ROOT_\w+_USED$/.test(code) && sites[0]?.location;
    if (location && coordinate) prefixes.set(location, { prefix: prefixFor(location), collisions: [coordinate] });
  }
  for (;;) {
    const current = withPrefixes(inputs, prefixes);
    const all = groupsFor(current);
    const collisions = [...collisionsIn(compose(current).diagnostics), ...sharedRootFields(all)];
    const candidates = all.sources.filter(
      (source) =>
        !prefixes.has(source.name) &&
        !isJoined(source, all) &&
        collisions.some(({ locations }) => locations.includes(source.name)),
    );
    const chosen = (candidates.findLast(knowsNoOthers) ?? candidates.at(-1))?.name;
    if (chosen === undefined) return prefixes;
    const own = collisions.filter(({ locations }) => locations.includes(chosen));
    prefixes.set(chosen, { prefix: prefixFor(chosen), collisions: [...new Set(own.map((one) => one.coordinate))] });
  }
}

const knowsNoOthers = ({ plain, rest }: SourceSchema): boolean => plain || rest !== undefined;

/** Whether it shares an entity on purpose, which a prefix would end. */
function isJoined(source: SourceSchema, { types }: Groups): boolean {
  return [...types.values()].some(({ parts }) => {
    const meant = parts.filter((part) => !knowsNoOthers(part.source));
    return (
      meant.length > 1 && meant.some((part) => part.source === source) && meant.some((part) => part.resolvers.length)
    );
  });
}

function collisionsIn(diagnostics: readonly Diagnostic[]): Collision[] {
  return diagnostics.flatMap((diagnostic) => {
    const { code, coordinate, sites } = diagnostic;
    const locations = [...new Set(sites.map(({ location }) => location))];
    if (!coordinate || locations.length < 2 || !(isError(diagnostic) || code === "TYPE_MERGED_BY_NAME")) return [];
    const [type = "", field] = coordinate.split(/[.(]/);
    return { coordinate: Object.values(USUAL_ROOTS).includes(type) ? `${type}.${field}` : type, locations };
  });
}

/** These compose, but one service's field would hide the other's. All are asked for one such as Relay's `node`. */
function sharedRootFields({ types, roots }: Groups): Collision[] {
  return Object.values(roots)
    .flatMap((root) => [...(types.get(root)?.fields.values() ?? [])])
    .filter(({ parts }) => parts.length > 1 && parts.some(({ source }) => knowsNoOthers(source)))
    .filter(({ parts: [{ type, parent }] }) => parent.name !== roots.query || !isAbstractType(getNamedType(type)))
    .map(({ coordinate, parts }) => ({ coordinate, locations: parts.map(({ source }) => source.name) }));
}
