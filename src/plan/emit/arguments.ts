/**
 * Prints the client's arguments and directives for a location, so that it sees the values that one server would.
 * Variables are renamed, and the API schema's defaults are filled in wherever the location's own might differ.
 */
import {
  type ArgumentNode,
  type DirectiveNode,
  type GraphQLArgument,
  type GraphQLInputField,
  type GraphQLInputType,
  type GraphQLSchema,
  getNamedType,
  getNullableType,
  isInputObjectType,
  isInputType,
  isInterfaceType,
  isListType,
  isObjectType,
  isSpecifiedScalarType,
  Kind,
  parseConstValue,
  typeFromAST,
  type ValueNode,
  type VariableDefinitionNode,
} from "graphql";
import { readLiteralVariable } from "../../operation/template.ts";
import { printLiteral } from "../../supergraph/literal.ts";
import type { Supergraph } from "../../supergraph/model.ts";
import { LITERAL_MARK, type Plan } from "../plan.ts";
import type { Placement } from "../route/routed.ts";

/** Collects the numbers of the declarations that a text uses. */
export type Used = Set<number>;

type Position = GraphQLArgument | GraphQLInputField;

export class Arguments {
  readonly declarations: Plan["declarations"][number][] = [];
  readonly #supergraph: Supergraph;
  readonly #api: GraphQLSchema;
  readonly #variables: ReadonlyMap<string, VariableDefinitionNode>;
  readonly #numbers = new Map<string, number>();

  constructor(supergraph: Supergraph, api: GraphQLSchema, variables: readonly VariableDefinitionNode[]) {
    this.#supergraph = supergraph;
    this.#api = api;
    this.#variables = new Map(variables.map((definition) => [definition.variable.name.value, definition]));
  }

  /** Each `name: value` of a field that is selected on the type `parent`. */
  ofField(parent: string, { field, source }: Placement, used: Used): string[] {
    const type = this.#supergraph.schema.getType(parent);
    const whole = isObjectType(type) || isInterfaceType(type) ? type.getFields()[field.name] : undefined;
    const members: string[] = [];
    // An argument that the client cannot see may still have a default.
    for (const merged of (whole ?? field.definition).args) {
      if (!source.field.arguments.has(merged.name)) continue;
      const position = field.definition.args.find(({ name }) => name === merged.name) ?? merged;
      const given = field.node.arguments?.find(({ name }) => name.value === merged.name);
      const fill = differs(position, source.field.arguments.get(merged.name));
      members.push(...this.#member(position, given?.value, fill, used));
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
      const members = this.#members(this.#api.getDirective(name.value)?.args ?? [], given ?? [], used);
      text += ` @${name.value}${members.length > 0 ? `(${members.join(", ")})` : ""}`;
    }
    return text;
  }

  #members(
    positions: readonly Position[],
    given: readonly Pick<ArgumentNode, "name" | "value">[],
    used: Used,
  ): string[] {
    return positions.flatMap((position) =>
      this.#member(position, given.find(({ name }) => name.value === position.name)?.value, true, used),
    );
  }

  #member(position: Position, given: ValueNode | undefined, fill: boolean, used: Used): string[] {
    const fallback = fill ? position.astNode?.defaultValue : undefined;
    const value = given ?? fallback;
    return value ? [`${position.name}: ${this.#value(value, position.type, used, fallback)}`] : [];
  }

  #value(node: ValueNode, position: GraphQLInputType, used: Used, fallback?: ValueNode): string {
    if (node.kind === Kind.VARIABLE) return this.#variable(node.name.value, position, used, fallback);
    const type = getNullableType(position);
    if (node.kind === Kind.LIST) {
      return `[${node.values.map((item) => this.#value(item, isListType(type) ? type.ofType : type, used)).join(", ")}]`;
    }
    if (node.kind !== Kind.OBJECT) return printLiteral(node);
    const named = getNamedType(type);
    const members = isInputObjectType(named)
      ? this.#members(Object.values(named.getFields()), node.fields, used)
      : node.fields.map(({ name, value }) => `${name.value}: ${this.#value(value, named, used)}`);
    return `{${members.join(", ")}}`;
  }

  /** A variable that may be left out is declared with the default that the client's position would then take. */
  #variable(variable: string, position: GraphQLInputType, used: Used, fallback: ValueNode | undefined): string {
    if (readLiteralVariable(variable)) return `${LITERAL_MARK}${this.#declare(variable, "", used)}${LITERAL_MARK}`;
    const definition = this.#variables.get(variable);
    const declared = definition && typeFromAST(this.#api, definition.type);
    if (!definition || !isInputType(declared)) throw new Error(`Validation let the variable $${variable} through.`);
    // Inside a custom scalar's literal a variable may be of any type, which this location need not know.
    const named = getNamedType(declared);
    const type = named === getNamedType(position) || isSpecifiedScalarType(named) ? declared : getNamedType(position);
    const initial = definition.defaultValue ?? (definition.type.kind === Kind.NON_NULL_TYPE ? undefined : fallback);
    const text = initial ? `${type} = ${this.#value(initial, declared, used)}` : String(type);
    return `$v${this.#declare(variable, text, used)}`;
  }

  #declare(variable: string, text: string, used: Used): number {
    const signature = `${variable} ${text}`;
    const number = this.#numbers.get(signature) ?? this.declarations.push({ variable, text }) - 1;
    this.#numbers.set(signature, number);
    used.add(number);
    return number;
  }
}

/** Whether leaving the argument out might give the location another value than the API schema promises. */
function differs(argument: Position, there: string | undefined): boolean {
  const promised = argument.astNode?.defaultValue;
  if (!promised) return false;
  if (there === undefined || isInputObjectType(getNamedType(argument.type))) return true;
  const text = printLiteral(promised);
  return text !== there && text !== printLiteral(parseConstValue(there));
}
