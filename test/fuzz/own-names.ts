/**
 * Gives a location names of its own, at random, and the `rename` that leads back to the design's. Its service is built
 * from the renamed schema, so graphql-js refuses a request that has any name of the design's in their place.
 */
import { type GraphQLResolveInfo, getNamedType, isEnumType, isTypeDefinitionNode, Kind, parse, visit } from "graphql";
import { mapElements } from "../../src/supergraph/elements.ts";
import type { Feature } from "./features.ts";
import type { Values } from "./graph/data.ts";
import type { Location } from "./graph/design.ts";

/** GraphQL's, and the names by which Bramble knows its older resolver. */
const KEYWORDS = ["type", "input", "query", "mutation", "schema", "on", "node", "Node"];
const ROOT = /^(Own)?(Query|Mutation)$/;

export class OwnNames {
  readonly #own = new Map<string, string>();
  readonly #designs = new Map<string, string>();

  /** A word is renamed wherever it stands in the location's text, which saves knowing any dialect's syntax. */
  constructor({ dice }: Location, sdl: string) {
    if (!dice.chance("renames", 0.4)) return;
    const { types, values, members } = wordsOf(sdl);
    for (const words of [types, values, members]) {
      const chosen = words.filter((word) => dice.of(word).chance("renamed", 0.6));
      // Names that change places are valid when they are not undone, and so show only in the answer.
      const rotates = words !== members && dice.of(chosen.length).chance("rotates", 0.5);
      for (const [index, word] of chosen.entries())
        this.#own.set(word, rotates ? (chosen[(index + 1) % chosen.length] ?? word) : `${word}Own`);
    }
    for (const [word, own] of this.#own) this.#designs.set(own, word);
  }

  /** Takes a name, or any text. A relation's `key` belongs to its target, and stays. */
  own(text: string): string {
    return text.replace(/(?<=@relation\([^)]*)key: "\w+"|\w+/g, (word) => this.#own.get(word) ?? word);
  }

  /** The location's `rename`, for its schema in its own names. */
  settingFor(sdl: string): Record<string, string> | undefined {
    if (this.#own.size === 0) return undefined;
    const rename: Record<string, string> = {};
    mapElements(parse(sdl), (node, coordinate) => {
      const name = "name" in node && this.#designs.get(node.name.value);
      if (name) rename[coordinate] = name;
      return node;
    });
    return rename;
  }

  /** Resolves a field by a function that knows only the design's names. */
  resolve(
    args: Values,
    info: GraphQLResolveInfo,
    features: Set<Feature>,
    inDesign: (args: Values, info: GraphQLResolveInfo) => unknown,
  ): unknown {
    if (this.#own.size === 0) return inDesign(args, info);
    const fieldName = this.#designs.get(info.fieldName) ?? info.fieldName;
    const given = this.#given(args);
    const value = inDesign(given, { ...info, fieldName });
    if (fieldName !== info.fieldName) features.add("renamed field");
    if (this.#designs.has(info.parentType.name)) features.add("renamed type");
    if (JSON.stringify(given) !== JSON.stringify(args)) features.add("renamed input");
    return isEnumType(getNamedType(info.returnType)) ? this.#enumValues(value, features) : value;
  }

  /** A name that the router should have renamed, inside a custom scalar, comes out as no name at all. */
  #given(args: Values): Values {
    const back = (name: string): string => this.#designs.get(name) ?? (this.#own.has(name) ? `not ${name}` : name);
    const convert = (part: unknown): unknown => {
      if (typeof part === "string") return /^[A-Z]/.test(part) ? back(part) : part;
      if (Array.isArray(part)) return part.map(convert);
      if (part === null || typeof part !== "object") return part;
      return Object.fromEntries(Object.entries(part).map(([name, member]) => [back(name), convert(member)]));
    };
    // Only names have changed.
    return convert(args) as Values;
  }

  #enumValues(value: unknown, features: Set<Feature>): unknown {
    if (Array.isArray(value)) return value.map((item) => this.#enumValues(item, features));
    if (typeof value !== "string" || !this.#own.has(value)) return value;
    features.add("renamed enum value");
    return this.own(value);
  }
}

/** The names that a schema defines, less those that also mean something else in it. */
function wordsOf(sdl: string): Record<"types" | "values" | "members", string[]> {
  const [types, values, members] = [new Set<string>(), new Set<string>(), new Set<string>()];
  const reserved = new Set(KEYWORDS);
  const document = parse(sdl);
  mapElements(document, (node) => {
    if (!("name" in node) || ROOT.test(node.name.value)) return node;
    (isTypeDefinitionNode(node) ? types : node.kind === Kind.ENUM_VALUE_DEFINITION ? values : members).add(
      node.name.value,
    );
    return node;
  });
  visit(document, {
    DirectiveDefinition(directive) {
      for (const { name } of [directive, ...(directive.arguments ?? [])]) reserved.add(name.value);
    },
    Directive({ name, arguments: given = [] }) {
      reserved.add(name.value);
      for (const argument of given) {
        reserved.add(argument.name.value);
        // These are other locations' fields, whatever this one calls its own of the same name.
        if (name.value === "require" && argument.value.kind === Kind.STRING)
          for (const word of argument.value.value.split(/\W+/)) reserved.add(word);
      }
    },
  });
  const free = (words: ReadonlySet<string>): string[] => [...words].filter((word) => !reserved.has(word)).sort();
  return { types: free(types), values: free(values), members: free(members) };
}
