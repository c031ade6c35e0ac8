/**
 * Prints what locations are asked. A large site that is used twice becomes a named fragment, and what all of an
 * interface's types select alike folds back into the interface. So a request's size follows the operation's text.
 */
import { isDeepStrictEqual } from "node:util";
import type { TypeAt } from "../../supergraph/model.ts";
import type { FragmentDirective } from "../../supergraph/selection.ts";
import { namedTypeOf } from "../../supergraph/type-text.ts";
import type { Text } from "../plan.ts";
import type { Case, Placement, RoutedSite } from "../route/routed.ts";
import type { Arguments, Used } from "./arguments.ts";
import { FragileMarks } from "./fragile.ts";

/** A text that is being put together. */
export class TextBuilder {
  readonly pieces: (string | number)[] = [];
  // Few texts use a variable or a fragment, so these are made when they are needed.
  #declarations: Used | undefined;
  #fragments: Set<number> | undefined;

  get declarations(): Used {
    this.#declarations ??= new Set();
    return this.#declarations;
  }

  add(piece: string | number): this {
    const last = this.pieces.length - 1;
    if (last >= 0 && typeof piece === "string" && typeof this.pieces[last] === "string") this.pieces[last] += piece;
    else this.pieces.push(piece);
    return this;
  }

  include(other: TextBuilder): this {
    for (const piece of other.pieces) this.add(piece);
    return this.#needs(other);
  }

  /** The spread of a fragment that holds this text. */
  asFragment(on: string, definitions: string[]): TextBuilder {
    const number = definitions.length;
    definitions.push(`fragment F${number} on ${on} {${this.pieces.join("")} }`);
    const spread = new TextBuilder().add(` ...F${number}`).#needs(this);
    spread.#fragments = new Set(spread.#fragments).add(number);
    return spread;
  }

  get length(): number {
    return this.pieces.reduce<number>((length, piece) => length + String(piece).length, 0);
  }

  get text(): Text {
    return {
      pieces: this.pieces,
      declarations: this.#declarations ? [...this.#declarations] : [],
      fragments: this.#fragments ? [...this.#fragments] : [],
    };
  }

  #needs(other: TextBuilder): this {
    if (other.#declarations) for (const number of other.#declarations) this.declarations.add(number);
    if (other.#fragments) {
      this.#fragments ??= new Set();
      for (const number of other.#fragments) this.#fragments.add(number);
    }
    return this;
  }
}

/** Text up to this length is cheaper to repeat than to name. */
export const SHORT = 100;

export class Texts {
  readonly fragments: string[] = [];
  readonly #arguments: Arguments;
  readonly #fragile: FragileMarks;
  readonly #uses = new Map<RoutedSite, number>();
  readonly #builders = new Map<RoutedSite, TextBuilder>();

  constructor(printer: Arguments, roots: readonly RoutedSite[]) {
    this.#arguments = printer;
    this.#fragile = new FragileMarks(roots);
    for (const root of roots) this.#count(root);
  }

  /** A site's selection, without braces. Each field follows a space. */
  site(site: RoutedSite): TextBuilder {
    let builder = this.#builders.get(site);
    if (!builder) {
      builder = this.#print(site);
      if ((this.#uses.get(site) ?? 0) > 1 && builder.length > SHORT)
        builder = builder.asFragment(site.node.at.name, this.fragments);
      this.#builders.set(site, builder);
    }
    return builder;
  }

  /** Adds a field of the type `parent`. `values` are further arguments, each with the number of a step's value. */
  field(
    builder: TextBuilder,
    parent: string,
    placement: Placement,
    values: readonly (readonly [string, number])[] = [],
  ): void {
    if (placement.field.enclosing.length === 0) this.#bareField(builder, parent, placement, values);
    else builder.include(this.#inFragments(this.#bareField(new TextBuilder(), parent, placement, values), placement));
  }

  /** The arguments that a relation of the type `parent` passes on. `builder` declares their variables. */
  passedOn(builder: TextBuilder, parent: string, relation: Pick<Placement, "field" | "source">): string {
    return this.#arguments.ofField(parent, relation, builder.declarations).join(", ");
  }

  /** Puts a field in fragments that have the directives of the client's, each at the place where the client had it. */
  #inFragments(text: TextBuilder, { field, source: { at } }: Placement): TextBuilder {
    // A named fragment is shared by all calls of a request, so it cannot hold one call's values.
    const mustBeInline = text.pieces.length > 1;
    const directivesAt = (wanted: FragmentDirective["place"]): string => {
      const there = field.enclosing.filter(({ place }) => (mustBeInline ? "INLINE_FRAGMENT" : place) === wanted);
      const nodes = there.map(({ node }) => node);
      return this.#arguments.ofDirectives(nodes, at.location, wanted, text.declarations);
    };
    const inline = directivesAt("INLINE_FRAGMENT");
    const spread = directivesAt("FRAGMENT_SPREAD");
    const definition = directivesAt("FRAGMENT_DEFINITION");
    const inner = spread || definition ? text.asFragment(at.name + definition, this.fragments).add(spread) : text;
    return inline ? new TextBuilder().add(` ...${inline} {`).include(inner).add(" }") : inner;
  }

  #bareField(
    builder: TextBuilder,
    parent: string,
    placement: Placement,
    values: readonly (readonly [string, number])[],
  ): TextBuilder {
    const { field, source, wire, below } = placement;
    const name = this.#arguments.namesAt(source.at.location).member(source.at.type, field.name);
    builder.add(wire === name ? ` ${wire}` : ` ${wire}: ${name}`);
    const members =
      source.field.arguments.size > 0 ? this.#arguments.ofField(parent, placement, builder.declarations) : [];
    if (members.length + values.length > 0) {
      builder.add(`(${members.join(", ")}`);
      for (const [index, [name, value]] of values.entries())
        builder.add(`${members.length + index > 0 ? ", " : ""}${name}: `).add(value);
      builder.add(")");
    }
    if (field.directives.length > 0)
      builder.add(this.#arguments.ofDirectives(field.directives, source.at.location, "FIELD", builder.declarations));
    builder.add(this.#fragile.of(placement));
    return below ? builder.add(" {").include(this.site(below)).add(" }") : builder;
  }

  #print({ abstract, cases, node }: RoutedSite): TextBuilder {
    const builder = new TextBuilder();
    if (abstract) builder.add(" __typename");
    const folded = abstract ? this.#fold(builder, node.at, [...cases.values()]) : undefined;
    if (folded) this.#hoist(builder, node.at, cases.values(), folded);
    for (const { at, here } of cases.values()) {
      const fields = distinct(folded ? here.filter(({ wire }) => !folded.has(wire)) : here);
      const conditioned = at !== node.at && fields.length > 0;
      if (conditioned) builder.add(` ... on ${at.name} {`);
      for (const placement of fields) this.field(builder, at.type, placement);
      if (conditioned) builder.add(" }");
    }
    return builder.pieces.length > 0 ? builder : builder.add(" __typename");
  }

  /** Adds the fields that can be selected on the interface itself, and returns their names on the wire. */
  #fold(builder: TextBuilder, type: TypeAt, cases: readonly Case[]): Set<string> {
    const [first, ...others] = cases;
    const folded = new Set<string>();
    if (!first || cases.length !== type.members.length) return folded;
    for (const placement of distinct(first.here)) {
      const { field, source, wire } = placement;
      const shared = type.fields.get(field.name);
      if (!shared || field.enclosing.length > 0 || namedTypeOf(shared.type) !== namedTypeOf(source.field.type))
        continue;
      const argumentsAt = ({ at, here }: Case): string | undefined => {
        const same = here.find((other) => other.wire === wire);
        const fits = same?.source.field.arguments.size === shared.arguments.size;
        return fits ? this.#arguments.ofField(at.type, same, new Set()).join() : undefined;
      };
      const text = argumentsAt(first);
      // An argument that is left out must be optional on the interface too.
      const hasDefault = [...source.field.arguments.values()].some((value) => value !== undefined);
      const sameDefaults =
        !hasDefault || [...shared.arguments].every(([name, value]) => source.field.arguments.get(name) === value);
      if (text === undefined || !sameDefaults || others.some((other) => argumentsAt(other) !== text)) continue;
      this.field(builder, first.at.type, placement);
      folded.add(wire);
    }
    return folded;
  }

  /** Selects on the interface what a type that the location may lack has from it, even if no other type selects that. */
  #hoist(builder: TextBuilder, type: TypeAt, cases: Iterable<Case>, folded: Set<string>): void {
    for (const { at, here } of cases) {
      for (const placement of at.uncertain ? here : []) {
        const { field, source, wire } = placement;
        const shared = type.fields.get(field.name);
        if (folded.has(wire) || !shared || field.enclosing.length > 0) continue;
        if (namedTypeOf(shared.type) !== namedTypeOf(source.field.type)) continue;
        if (!isDeepStrictEqual(shared.arguments, source.field.arguments)) continue;
        this.field(builder, at.type, placement);
        folded.add(wire);
      }
    }
  }

  /** Fields that may fold count once for each type, which at worst names a fragment that is used once. */
  #count(site: RoutedSite | undefined): void {
    if (!site) return;
    const uses = (this.#uses.get(site) ?? 0) + 1;
    this.#uses.set(site, uses);
    if (uses > 1) return;
    for (const { here, joins } of site.cases.values()) {
      for (const { below } of distinctParents(here)) this.#count(below);
      for (const join of joins) {
        if ("site" in join) this.#count(join.site);
        else
          for (const { placements } of join.parts)
            for (const { below } of distinctParents(placements)) this.#count(below);
      }
    }
  }
}

/** One placement for each name on the wire. */
export function distinct(placements: readonly Placement[]): readonly Placement[] {
  if (placements.length < 2) return placements;
  const seen = new Set<string>();
  return placements.filter(({ wire }) => !seen.has(wire) && seen.add(wire));
}

/** The same, of those that have a selection below them. */
export function distinctParents(placements: readonly Placement[]): readonly Placement[] {
  return distinct(placements.filter(({ below }) => below));
}
