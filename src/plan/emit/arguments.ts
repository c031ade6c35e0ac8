/**
 * Prints the client's arguments and directives for a location, so that it sees the values that one server would.
 * Variables are renamed, and the API schema's defaults are filled in where the location's own differ. Types,
 * arguments, input fields and enum values go by the location's own names.
 */
import {
  type ArgumentNode,
  type DirectiveNode,
  type GraphQLInputType,
  type GraphQLNamedType,
  type GraphQLSchema,
  getNamedType,
  getNullableType,
  isInputObjectType,
  isInputType,
  isInterfaceType,
  isListType,
  isObjectType,
  Kind,
  typeFromAST,
  type ValueNode,
  type VariableDefinitionNode,
} from "graphql";
import { readLiteralVariable } from "../../operation/template.ts";
import { NOWHERE } from "../../supergraph/graph-nodes.ts";
import type { InputPosition } from "../../supergraph/input-defaults.ts";
import { printLiteral } from "../../supergraph/literal.ts";
import type { Location, Supergraph } from "../../supergraph/model.ts";
import { LITERAL_MARK, type PlanDeclaration, type VariableCopy } from "../plan.ts";
import type { Placement } from "../route/routed.ts";
import { hasScalar } from "./known-scalars.ts";
import { type OwnNames, type OwnNamesAt, ownNamesOf } from "./own-names.ts";
import { rewritingsOf } from "./rewritings.ts";
import { argumentDefaultFor, memberDefaultFor } from "./sent-defaults.ts";

/** Collects the numbers of the declarations that a text uses. */
export type Used = Set<number>;

/** The text that a value goes into. */
interface Destination {
  readonly location: string;
  readonly names: OwnNames;
  readonly otherDefaults: Location["otherDefaults"];
  readonly used: Used;
}

export class Arguments {
  readonly declarations: PlanDeclaration[] = [];
  readonly copies: VariableCopy[] = [];
  readonly namesAt: OwnNamesAt;
  readonly #supergraph: Supergraph;
  readonly #api: GraphQLSchema;
  readonly #variables: ReadonlyMap<string, VariableDefinitionNode>;
  readonly #numbers = new Map<string, number>();
  /** By variable and location. Undefined where the variable goes there as it is. */
  #copyNumbers: Map<string, number | undefined> | undefined;

  constructor(supergraph: Supergraph, api: GraphQLSchema, variables: readonly VariableDefinitionNode[]) {
    this.#supergraph = supergraph;
    this.namesAt = ownNamesOf(supergraph);
    this.#api = api;
    this.#variables = new Map(variables.map((definition) => [definition.variable.name.value, definition]));
  }

  /** Each `name: value` of a field that is selected on the type `parent`. */
  ofField(parent: string, { field, source }: Pick<Placement, "field" | "source">, used: Used): string[] {
    const type = this.#supergraph.schema.getType(parent);
    const whole = isObjectType(type) || isInterfaceType(type) ? type.getFields()[field.name] : undefined;
    const { relation } = source.field;
    const to = this.#destination(relation?.location ?? source.at.location, used);
    const members: string[] = [];
    // An argument that the client cannot see may still have a default.
    for (const merged of (whole ?? field.definition).args) {
      if (!source.field.arguments.has(merged.name)) continue;
      const position = field.definition.args.find(({ name }) => name === merged.name) ?? merged;
      const given = field.node.arguments?.find(({ name }) => name.value === merged.name);
      // The root field behind a relation has defaults and names of its own.
      const there = relation ? undefined : source.field.arguments.get(merged.name);
      const fallback = argumentDefaultFor(position, there, to.otherDefaults);
      const name =
        relation && "renamed" in relation
          ? (relation.renamed.get(merged.name) ?? merged.name)
          : to.names.argument(source.at.type, field.name, merged.name);
      members.push(...this.#member(name, position, given?.value, fallback, to));
    }
    return members;
  }

  /** Those that the location declares for this place, each after a space. */
  ofDirectives(nodes: readonly DirectiveNode[], location: string, place: string, used: Used): string {
    let text = "";
    const seen = new Set<string>();
    for (const { name, arguments: given } of nodes) {
      const declared = this.#supergraph.locations.get(location)?.directives.get(name.value);
      if (!declared?.on.includes(place) || (seen.has(name.value) && !declared.repeatable)) continue;
      seen.add(name.value);
      const positions = this.#api.getDirective(name.value)?.args ?? [];
      const members = this.#members(`@${name.value}`, positions, given ?? [], this.#destination(location, used));
      text += ` @${name.value}${members.length > 0 ? `(${members.join(", ")})` : ""}`;
    }
    return text;
  }

  #destination(location: string, used: Used): Destination {
    const otherDefaults = this.#supergraph.locations.get(location)?.otherDefaults;
    return { location, names: this.namesAt(location), otherDefaults, used };
  }

  /** Those of an input object, or a directive's arguments. */
  #members(
    owner: string,
    positions: readonly InputPosition[],
    given: readonly Pick<ArgumentNode, "name" | "value">[],
    to: Destination,
  ): string[] {
    return positions.flatMap((position) => {
      const value = given.find(({ name }) => name.value === position.name)?.value;
      const coordinate = owner.startsWith("@") ? `${owner}(${position.name}:)` : `${owner}.${position.name}`;
      const fallback = memberDefaultFor(coordinate, position, to.otherDefaults);
      return this.#member(to.names.member(owner, position.name), position, value, fallback, to);
    });
  }

  #member(
    name: string,
    position: InputPosition,
    given: ValueNode | undefined,
    fallback: ValueNode | undefined,
    to: Destination,
  ): string[] {
    const value = given ?? fallback;
    return value ? [`${name}: ${this.#value(value, position.type, to, fallback)}`] : [];
  }

  #value(node: ValueNode, position: GraphQLInputType, to: Destination, fallback?: ValueNode): string {
    if (node.kind === Kind.VARIABLE) return this.#variable(node.name.value, position, to, fallback);
    const type = getNullableType(position);
    if (node.kind === Kind.LIST) {
      return `[${node.values.map((item) => this.#value(item, isListType(type) ? type.ofType : type, to)).join(", ")}]`;
    }
    if (node.kind === Kind.ENUM) return to.names.member(getNamedType(type).name, node.value);
    if (node.kind !== Kind.OBJECT) return printLiteral(node);
    const named = getNamedType(type);
    const members = isInputObjectType(named)
      ? this.#members(named.name, Object.values(named.getFields()), node.fields, to)
      : node.fields.map(({ name, value }) => `${name.value}: ${this.#value(value, named, to)}`);
    return `{${members.join(", ")}}`;
  }

  /** A variable that may be left out is declared with the default that the client's position would then take. */
  #variable(variable: string, position: GraphQLInputType, to: Destination, fallback: ValueNode | undefined): string {
    if (readLiteralVariable(variable))
      return `${LITERAL_MARK}${this.#declare({ variable, text: "" }, to)}${LITERAL_MARK}`;
    const definition = this.#variables.get(variable);
    const declared = definition && typeFromAST(this.#api, definition.type);
    if (!definition || !isInputType(declared)) throw new Error(`Validation let the variable $${variable} through.`);
    // Inside a custom scalar's literal a variable may be of any type, which this location need not know.
    const named = getNamedType(declared);
    const type =
      named === getNamedType(position) || hasScalar(this.#supergraph, to.location, named.name)
        ? declared
        : getNamedType(position);
    const initial = definition.defaultValue ?? (definition.type.kind === Kind.NON_NULL_TYPE ? undefined : fallback);
    const there = to.names.type(String(type));
    let text = initial
      ? `${there} = ${this.#value(initial, declared, type === declared ? to : this.#destination(NOWHERE, to.used))}`
      : there;
    if (definition.directives?.length)
      text += this.ofDirectives(definition.directives, to.location, "VARIABLE_DEFINITION", to.used);
    const copy = to.names.differ || to.otherDefaults ? this.#copyOf(variable, getNamedType(type), to) : undefined;
    return `$v${this.#declare({ variable, text, copy }, to)}`;
  }

  #copyOf(
    variable: string,
    type: GraphQLNamedType,
    { location, names, otherDefaults }: Destination,
  ): number | undefined {
    const signature = `${variable} ${type} ${location}`;
    this.#copyNumbers ??= new Map();
    if (!this.#copyNumbers.has(signature)) {
      const rewritings = rewritingsOf(type, names, otherDefaults);
      this.#copyNumbers.set(signature, rewritings && this.copies.push({ variable, rewritings }) - 1);
    }
    return this.#copyNumbers.get(signature);
  }

  #declare(declaration: PlanDeclaration, { used }: Destination): number {
    const signature = `${declaration.variable} ${declaration.copy ?? ""} ${declaration.text}`;
    const number = this.#numbers.get(signature) ?? this.declarations.push(declaration) - 1;
    this.#numbers.set(signature, number);
    used.add(number);
    return number;
  }
}
