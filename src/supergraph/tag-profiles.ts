/**
 * Profiles that `@tag` defines, as Apollo's contracts do. They are lowered to the marks that `@visibility` gives, so
 * nothing else knows of tags.
 */
import {
  type GraphQLField,
  type GraphQLInputField,
  type GraphQLNamedType,
  type GraphQLSchema,
  getNamedType,
  isAbstractType,
  isInputObjectType,
  isInterfaceType,
  isObjectType,
} from "graphql";
import { append } from "../base/append.ts";
import { hiddenFrom, profileNames } from "./api-schema.ts";
import { mapElements } from "./elements.ts";
import { spreadHiding } from "./hiding.ts";
import type { Supergraph } from "./model.ts";
import { tagsIn } from "./tags.ts";

export interface TagFilter {
  /** Unless it is empty, a field of an object or interface needs one of these, itself or on its type. */
  readonly include: readonly string[];
  readonly exclude: readonly string[];
}

/** What makes a profile no valid schema. Without a coordinate, it is that no query is left. */
export interface ProfileFault {
  readonly profile: string;
  readonly coordinate?: string;
  /** The hidden element that the one at `coordinate` cannot do without. */
  readonly needs?: string;
}

export interface TagProfiles {
  readonly supergraph: Supergraph;
  /** All that some element has. */
  readonly tags: ReadonlySet<string>;
  readonly faults: readonly ProfileFault[];
}

export function applyTagFilters(supergraph: Supergraph, filters: Readonly<Record<string, TagFilter>>): TagProfiles {
  const tags = tagsOf(supergraph);
  const everyone = [...new Set([...profileNames(supergraph), ...Object.keys(filters)])].sort();
  const profiles = new Map(supergraph.profiles);
  const faults: ProfileFault[] = [];
  for (const [profile, filter] of Object.entries(filters)) {
    const view = new FilteredView(supergraph, profile, filter, tags);
    for (const coordinate of view.marks()) {
      const seers = profiles.get(coordinate) ?? everyone;
      profiles.set(
        coordinate,
        seers.filter((name) => name !== profile),
      );
    }
    for (const fault of view.faults()) faults.push({ profile, ...fault });
  }
  return { supergraph: { ...supergraph, profiles }, tags: new Set([...tags.values()].flat()), faults };
}

/** By coordinate. */
function tagsOf({ document, unmergedTags = new Map() }: Supergraph): Map<string, string[]> {
  const tags = new Map<string, string[]>(Array.from(unmergedTags, ([coordinate, names]) => [coordinate, [...names]]));
  mapElements(document, (node, coordinate) => {
    const uses = coordinate !== "" && "directives" in node ? node.directives : undefined;
    for (const tag of tagsIn(uses)) append(tags, coordinate, tag);
    return node;
  });
  return tags;
}

/** A field, an argument or an input field, with the type that it names. */
interface Member {
  readonly coordinate: string;
  readonly type: GraphQLNamedType;
  readonly arguments: readonly Member[];
}

function membersOf(type: GraphQLNamedType): Member[] {
  if (!isObjectType(type) && !isInterfaceType(type) && !isInputObjectType(type)) return [];
  const memberAt = (coordinate: string, field: GraphQLField<unknown, unknown> | GraphQLInputField): Member => ({
    coordinate,
    type: getNamedType(field.type),
    arguments: "args" in field ? field.args.map((one) => memberAt(`${coordinate}(${one.name}:)`, one)) : [],
  });
  return Object.values(type.getFields()).map((field) => memberAt(`${type.name}.${field.name}`, field));
}

/** What one filter leaves of the graph. */
class FilteredView {
  readonly #schema: GraphQLSchema;
  readonly #isIncluded: (coordinate: string) => boolean;
  /** What `@visibility` and `@inaccessible` hide from the profile, which takes along whatever needs it. */
  readonly #hiddenBefore: ReadonlySet<string>;
  /** What the tags themselves hide. */
  readonly #filtered = new Set<string>();
  readonly #reached: ReadonlySet<GraphQLNamedType>;

  constructor(supergraph: Supergraph, profile: string, { include, exclude }: TagFilter, tags: Map<string, string[]>) {
    const { schema } = supergraph;
    this.#schema = schema;
    this.#isIncluded = (coordinate) => tags.get(coordinate)?.some((tag) => include.includes(tag)) === true;
    this.#hiddenBefore = spreadHiding(schema, hiddenFrom(supergraph, profile));
    for (const [coordinate, own] of tags) if (own.some((tag) => exclude.includes(tag))) this.#filtered.add(coordinate);
    for (const type of include.length > 0 ? this.#ownTypes() : []) {
      if (isInputObjectType(type) || this.#isIncluded(type.name)) continue;
      for (const { coordinate } of membersOf(type)) if (!this.#isIncluded(coordinate)) this.#filtered.add(coordinate);
    }
    this.#reached = this.#reach((coordinate) => this.#isMarked(coordinate));
  }

  /** Also the types that only hidden fields led to, which introspection would still show. */
  marks(): string[] {
    const before = this.#reach((coordinate) => this.#hiddenBefore.has(coordinate));
    const hasIncluded = (type: GraphQLNamedType): boolean =>
      this.#isIncluded(type.name) || membersOf(type).some(({ coordinate }) => this.#isIncluded(coordinate));
    const cutOff = this.#ownTypes().filter(
      (type) => before.has(type) && !this.#reached.has(type) && !hasIncluded(type),
    );
    return [...this.#filtered, ...cutOff.map(({ name }) => name)];
  }

  /** Unlike `@visibility`, a filter never takes along a member that it would show. Only an empty type goes in silence. */
  *faults(): Iterable<Omit<ProfileFault, "profile">> {
    const hidden = spreadHiding(this.#schema, [...this.#hiddenBefore, ...this.#filtered]);
    const shown = (members: readonly Member[]): Member[] => members.filter((one) => !this.#isMarked(one.coordinate));
    const query = this.#schema.getQueryType();
    if (query && (this.#isMarked(query.name) || shown(membersOf(query)).length === 0)) return yield {};
    for (const type of this.#reached) {
      for (const member of shown(membersOf(type))) {
        for (const one of [member, ...shown(member.arguments)]) {
          if (hidden.has(one.coordinate)) yield { coordinate: one.coordinate, needs: this.#needOf(one, type, hidden) };
        }
      }
    }
  }

  #needOf({ coordinate, type, arguments: own }: Member, parent: GraphQLNamedType, hidden: ReadonlySet<string>): string {
    if (hidden.has(type.name)) return type.name;
    const implementations = isInterfaceType(parent)
      ? Object.values(this.#schema.getImplementations(parent)).flat()
      : [];
    const candidates = [
      ...implementations
        .filter(({ name }) => !hidden.has(name))
        .map(({ name }) => coordinate.replace(parent.name, name)),
      ...own.map((one) => one.coordinate),
    ];
    return candidates.filter((one) => hidden.has(one)).join(" and ");
  }

  #isMarked(coordinate: string): boolean {
    return this.#filtered.has(coordinate) || this.#hiddenBefore.has(coordinate);
  }

  #ownTypes(): GraphQLNamedType[] {
    return Object.values(this.#schema.getTypeMap()).filter(({ astNode }) => astNode);
  }

  /** The types that an operation can name or get. */
  #reach(isHidden: (coordinate: string) => boolean): Set<GraphQLNamedType> {
    const schema = this.#schema;
    const reached = new Set<GraphQLNamedType>();
    const add = (type: GraphQLNamedType | null | undefined): void =>
      void (type && !isHidden(type.name) && reached.add(type));
    const follow = (members: readonly Member[]): void => {
      for (const member of members.filter(({ coordinate }) => !isHidden(coordinate))) {
        add(member.type);
        follow(member.arguments);
      }
    };
    for (const root of [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()]) add(root);
    for (const { name, args } of schema.getDirectives())
      if (!isHidden(`@${name}`)) for (const { type } of args) add(getNamedType(type));
    for (const type of reached) {
      follow(membersOf(type));
      if (isAbstractType(type)) schema.getPossibleTypes(type).forEach(add);
      if (isObjectType(type) || isInterfaceType(type)) type.getInterfaces().forEach(add);
    }
    return reached;
  }
}
