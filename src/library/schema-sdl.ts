/** The SDL of a schema in process, with the directives that are applied in it, which graphql's printer leaves out. */
import {
  type ConstDirectiveNode,
  type DocumentNode,
  executeSync,
  GraphQLSchema,
  isEnumType,
  Kind,
  printSchema,
} from "graphql";
import { reasonOf } from "../base/config-error.ts";
import { parse, print } from "../base/graphql-versions.ts";
import { isRecord } from "../base/records.ts";
import type { AskedSchema } from "../router/supergraphs/ask.ts";
import { mapElements } from "../supergraph/elements.ts";

type Sdl = Pick<AskedSchema, "sdl"> & Partial<AskedSchema>;

interface Directed {
  readonly directives?: readonly ConstDirectiveNode[] | undefined;
}

interface Element {
  readonly astNode?: Directed | null | undefined;
  readonly extensionASTNodes?: readonly Directed[];
}

const OWN_WORDS = { _service: "sdl", service: "schema" } as const;

export function sdlOf(location: string, given: string | DocumentNode | GraphQLSchema): Sdl {
  if (typeof given === "string") return { sdl: given };
  if (isSchema(location, given)) {
    try {
      return ownWords(given, "_service") ?? ownWords(given, "service") ?? { sdl: withDirectives(given) };
    } catch (error) {
      throw new TypeError(
        `The schema of the location "${location}" cannot be printed, so give its SDL: ${reasonOf(error)}`,
      );
    }
  }
  if (given?.kind === Kind.DOCUMENT) return { sdl: print(given) };
  throw new TypeError(`The schema of the location "${location}" must be SDL, a parsed document or a GraphQLSchema.`);
}

/** Throws for a schema that another copy of graphql built, which this one can neither read nor run. */
export function isSchema(location: string, given: unknown): given is GraphQLSchema {
  if (given instanceof GraphQLSchema) return true;
  if (Object.prototype.toString.call(given) !== "[object GraphQLSchema]") return false;
  throw new TypeError(
    `The schema of the location "${location}" was built by another copy of graphql. ` +
      'Leave one: "npm ls graphql" lists them. Or give its SDL to compose(), and a function to createRouter().',
  );
}

/** A Federation or Bramble service tells its own SDL. */
function ownWords(schema: GraphQLSchema, askedBy: keyof typeof OWN_WORDS): Sdl | undefined {
  const root = schema.getQueryType()?.getFields()[askedBy];
  if (!root?.resolve || !/^_?Service!?$/.test(String(root.type))) return undefined;
  const { data } = executeSync({ schema, document: parse(`{ service: ${askedBy} { sdl: ${OWN_WORDS[askedBy]} } }`) });
  const sdl = isRecord(data?.service) && data.service.sdl;
  return typeof sdl === "string" ? { sdl, askedBy } : undefined;
}

function withDirectives(schema: GraphQLSchema): string {
  const elements = new Map(elementsOf(schema));
  const document = mapElements(parse(printSchema(schema)), (node, coordinate) => {
    if (node.kind === Kind.DIRECTIVE_DEFINITION) return node;
    const printed = node.directives ?? [];
    const isNew = ({ name }: ConstDirectiveNode): boolean => !printed.some((one) => one.name.value === name.value);
    return { ...node, directives: [...printed, ...appliedTo(elements.get(coordinate)).filter(isNew)] };
  });
  const own = appliedTo(schema).map(print);
  return print(document) + (own.length > 0 ? `\nextend schema ${own.join(" ")}` : "");
}

function appliedTo({ astNode, extensionASTNodes = [] }: Element = {}): ConstDirectiveNode[] {
  return [astNode, ...extensionASTNodes].flatMap((node) => node?.directives ?? []);
}

function* elementsOf(schema: GraphQLSchema): Iterable<[coordinate: string, Element]> {
  for (const type of Object.values(schema.getTypeMap())) {
    yield [type.name, type];
    const members = isEnumType(type) ? type.getValues() : "getFields" in type ? Object.values(type.getFields()) : [];
    for (const member of members) {
      yield [`${type.name}.${member.name}`, member];
      for (const argument of "args" in member ? member.args : [])
        yield [`${type.name}.${member.name}(${argument.name}:)`, argument];
    }
  }
}
