/** Finds the elements that a setting names, by the service's own coordinates. */
import { distance } from "fastest-levenshtein";
import { append } from "../../base/append.ts";
import { suggest } from "../../base/suggest.ts";
import type { DiagnosticInit } from "../diagnostic.ts";
import { OPERATIONS } from "../read/roots.ts";
import { type AnyElement, elementsOf, type SourceSchema } from "../source/source-schema.ts";

const MOST_SUGGESTED = 8;

export class Coordinates {
  readonly #source: SourceSchema;
  readonly #diagnostics: DiagnosticInit[];
  readonly #elements = new Map<string, AnyElement>();

  constructor(source: SourceSchema, diagnostics: DiagnosticInit[]) {
    this.#source = source;
    this.#diagnostics = diagnostics;
    for (const element of elementsOf(source)) if (isWritten(element)) this.#elements.set(element.coordinate, element);
  }

  /** Reports a coordinate that names nothing. */
  one(setting: string, coordinate: string): AnyElement | undefined {
    const element = this.#elements.get(this.#withRootName(coordinate));
    if (!element) this.#report(setting, coordinate);
    return element;
  }

  /** The same for a pattern, in which `*` stands for any part of one name. */
  matching(setting: string, pattern: string): AnyElement[] {
    if (!pattern.includes("*")) return [this.one(setting, pattern) ?? []].flat();
    const pieces = this.#withRootName(pattern).split(/\*+/);
    const expression = new RegExp(`^${pieces.map((piece) => piece.replace(/\W/g, "\\$&")).join("\\w*")}$`);
    const found = [...this.#elements.values()].filter(({ coordinate }) => expression.test(coordinate));
    if (found.length === 0) this.#report(setting, pattern);
    return found;
  }

  /** The roots have the supergraph's names by now. */
  #withRootName(coordinate: string): string {
    const { ownRoots, roots } = this.#source;
    return coordinate.replace(/^\w+(?=\.|$)/, (type) => {
      const operation = OPERATIONS.find((each) => ownRoots[each] === type);
      return operation ? roots[operation] : type;
    });
  }

  #report(setting: string, coordinate: string): void {
    const { name: location } = this.#source;
    const byDistance = new Map<number, string[]>();
    for (const known of this.#elements.keys()) append(byDistance, distance(known, coordinate), known);
    const nearest = [...byDistance].sort(([a], [b]) => a - b).flatMap(([, known]) => known);
    const hint = nearest.length > 0 ? ` ${suggest(coordinate, nearest.slice(0, MOST_SUGGESTED))}` : "";
    this.#diagnostics.push({
      code: "RESHAPE_UNKNOWN_NAME",
      message: `The ${setting} of ${location} names ${coordinate}, which that service lacks. Write the service's own names, as in Type, Type.field or Type.field(argument:).${hint}`,
      coordinate,
      sites: [{ location }],
    });
  }
}

/** Whether the service has it. A dialect's vocabulary, a relation's stand-in and a built-in type are not its own. */
export function isWritten(element: AnyElement): boolean {
  if (element.is === "type") return element.node.loc !== undefined && Boolean(element.type.astNode);
  return element.is === "directive" ? element.node.loc !== undefined : isWritten(element.parent);
}

/** A service that has no subscriptions may have a plain type `Subscription`. */
export function isRoot({ is, name, source }: AnyElement): boolean {
  return (
    is === "type" && OPERATIONS.some((operation) => source.ownRoots[operation] && source.roots[operation] === name)
  );
}
