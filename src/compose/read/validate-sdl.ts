/**
 * graphql's `validateSDL`, behind one plain walk that accepts ordinary SDL at a tenth of the cost. The walk only ever
 * accepts: what is wrong or unusual is left to graphql, which has every message.
 */
import {
  type ConstDirectiveNode,
  type ConstValueNode,
  type DefinitionNode,
  type DocumentNode,
  type FieldDefinitionNode,
  type GraphQLError,
  type InputValueDefinitionNode,
  isRequiredArgument,
  isTypeDefinitionNode,
  Kind,
  type NameNode,
  specifiedDirectives,
  type TypeNode,
} from "graphql";
import { validateSDL as validateFully } from "graphql/validation/validate.js";
import { isNonNull, namedType, typeNamesIn } from "../type-nodes.ts";

export function validateSDL(document: DocumentNode): readonly GraphQLError[] {
  return isPlainlyValid(document) ? [] : validateFully(document);
}

export function isPlainlyValid({ definitions }: DocumentNode): boolean {
  const walk = new Walk(definitions);
  return (
    definitions.filter((node) => node.kind === Kind.SCHEMA_DEFINITION).length <= 1 &&
    areDistinct(definitions.filter(isTypeDefinitionNode)) &&
    areDistinct(definitions.filter((node) => node.kind === Kind.DIRECTIVE_DEFINITION)) &&
    definitions.every((node) => walk.definition(node))
  );
}

/** What a directive's definition allows. */
interface Usage {
  readonly on: readonly string[];
  readonly repeatable: boolean;
  readonly takes: readonly string[];
  readonly needs: readonly string[];
}

const BUILT_IN = specifiedDirectives.map(({ name, locations, isRepeatable, args }): [string, Usage] => [
  name,
  {
    on: locations,
    repeatable: isRepeatable,
    takes: args.map((argument) => argument.name),
    needs: args.filter(isRequiredArgument).map((argument) => argument.name),
  },
]);

const NONE: readonly never[] = [];

class Walk {
  readonly #types: ReadonlySet<string>;
  readonly #usages = new Map(BUILT_IN);

  constructor(definitions: readonly DefinitionNode[]) {
    this.#types = typeNamesIn(definitions);
    for (const node of definitions) {
      if (node.kind !== Kind.DIRECTIVE_DEFINITION) continue;
      const inputs = node.arguments ?? NONE;
      this.#usages.set(node.name.value, {
        on: node.locations.map(({ value }) => value),
        repeatable: node.repeatable,
        takes: inputs.map(nameOf),
        needs: inputs.filter(({ type, defaultValue }) => isNonNull(type) && !defaultValue).map(nameOf),
      });
    }
  }

  definition(node: DefinitionNode): boolean {
    switch (node.kind) {
      case Kind.OBJECT_TYPE_DEFINITION:
      case Kind.INTERFACE_TYPE_DEFINITION:
        return (
          this.#uses(node.directives, node.kind === Kind.OBJECT_TYPE_DEFINITION ? "OBJECT" : "INTERFACE") &&
          this.#areKnown(node.interfaces) &&
          this.#fields(node.fields)
        );
      case Kind.UNION_TYPE_DEFINITION:
        return this.#uses(node.directives, "UNION") && this.#areKnown(node.types);
      case Kind.ENUM_TYPE_DEFINITION:
        return (
          this.#uses(node.directives, "ENUM") &&
          areDistinct(node.values) &&
          (node.values ?? NONE).every((value) => this.#uses(value.directives, "ENUM_VALUE"))
        );
      case Kind.INPUT_OBJECT_TYPE_DEFINITION:
        return this.#uses(node.directives, "INPUT_OBJECT") && this.#inputs(node.fields, "INPUT_FIELD_DEFINITION");
      case Kind.SCALAR_TYPE_DEFINITION:
        return this.#uses(node.directives, "SCALAR");
      case Kind.DIRECTIVE_DEFINITION:
        return !node.directives?.length && this.#inputs(node.arguments, "ARGUMENT_DEFINITION");
      case Kind.SCHEMA_DEFINITION:
        return (
          this.#uses(node.directives, "SCHEMA") &&
          new Set(node.operationTypes.map(({ operation }) => operation)).size === node.operationTypes.length &&
          this.#areKnown(node.operationTypes.map(({ type }) => type))
        );
      default:
        return false;
    }
  }

  #areKnown(types: readonly TypeNode[] = NONE): boolean {
    return types.every((type) => this.#types.has(namedType(type)));
  }

  #fields(fields: readonly FieldDefinitionNode[] = NONE): boolean {
    for (const field of fields) {
      if (!this.#types.has(namedType(field.type))) return false;
      if (field.directives?.length && !this.#uses(field.directives, "FIELD_DEFINITION")) return false;
      if (field.arguments?.length && !this.#inputs(field.arguments, "ARGUMENT_DEFINITION")) return false;
    }
    return areDistinct(fields);
  }

  #inputs(inputs: readonly InputValueDefinitionNode[] | undefined, place: string): boolean {
    for (const { type, defaultValue, directives } of inputs ?? NONE) {
      if (!this.#types.has(namedType(type)) || !this.#uses(directives, place)) return false;
      if (defaultValue && !hasDistinctFields(defaultValue)) return false;
    }
    return areDistinct(inputs);
  }

  #uses(uses: readonly ConstDirectiveNode[] | undefined, place: string): boolean {
    if (!uses?.length) return true;
    return uses.every((use) => {
      const usage = this.#usages.get(use.name.value);
      const given = use.arguments ?? NONE;
      return (
        usage?.on.includes(place) &&
        (usage.repeatable || uses.filter(({ name }) => name.value === use.name.value).length === 1) &&
        areDistinct(given) &&
        given.every(({ name, value }) => usage.takes.includes(name.value) && hasDistinctFields(value)) &&
        usage.needs.every((needed) => given.some(({ name }) => name.value === needed))
      );
    });
  }
}

interface Named {
  readonly name: NameNode;
}

const nameOf = ({ name }: Named): string => name.value;

function areDistinct(nodes: readonly Named[] = NONE): boolean {
  return nodes.length < 2 || new Set(nodes.map(nameOf)).size === nodes.length;
}

function hasDistinctFields(value: ConstValueNode): boolean {
  if (value.kind === Kind.LIST) return value.values.every(hasDistinctFields);
  if (value.kind !== Kind.OBJECT) return true;
  return areDistinct(value.fields) && value.fields.every((field) => hasDistinctFields(field.value));
}
