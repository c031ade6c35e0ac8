/** graphql-js on the unsplit schema: the answer that the router must give. */
import {
  type DocumentNode,
  type ExecutionResult,
  executeSync,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  responsePathAsArray,
} from "graphql";
import type { Feature } from "./features.ts";
import { MOOD } from "./graph/contexts.ts";
import { failNulls, mapItems, type Thing, unsplitValue, type Values, World } from "./graph/data.ts";
import type { Design, Field } from "./graph/design.ts";
import { executableSchema } from "./graph/executable.ts";
import { unsplitSchema } from "./graph/sdl.ts";
import { noteField } from "./reached.ts";

export interface Run {
  readonly document: DocumentNode;
  readonly operationName: string | undefined;
  readonly variables: Values;
}

export type ResponsePath = readonly (string | number)[];

export interface PossibleError {
  readonly path: ResponsePath;
  readonly message: string;
  readonly extensions: Values;
  /** The nearest nullable position at or above `path`, which the error makes null. */
  readonly nulls: ResponsePath;
}

/** The code and the last key of an error in a context's value, which the router fetches before it knows of a use for it. */
export const CONTEXT_VALUE = "(context)";

type Resolve = (field: Field, self: Thing, args: Values, info: GraphQLResolveInfo) => unknown;

export class Oracle {
  readonly schema: GraphQLSchema;
  readonly #design: Design;
  #nullable: GraphQLSchema | undefined;

  constructor(design: Design) {
    this.#design = design;
    this.schema = executableSchema(unsplitSchema(design));
  }

  answer(run: Run, features: Set<Feature>): { result: ExecutionResult; world: World } {
    const world = new World();
    const result = this.#execute(this.schema, run, (field, self, args, info) => {
      const value = unsplitValue(field, self, args, world);
      noteField({ field, self, args, value, info, variables: run.variables, world }, features);
      return value;
    });
    return { result, world };
  }

  /** Every error that a server could meet, in whatever order it ran the fields and however late it gave up. */
  possibleErrors(run: Run): PossibleError[] {
    this.#nullable ??= executableSchema(unsplitSchema(this.#design, true));
    const world = new World();
    const fields = new Map<string, Field>();
    const ofContexts = new Map<string, PossibleError>();
    const { errors = [] } = this.#execute(this.#nullable, run, (field, self, args, info) => {
      const mood = self.type.fields.find(({ name }) => name === MOOD);
      const value = mood && unsplitValue(mood, self, {}, world);
      if (value instanceof Error) {
        const path = [...responsePathAsArray(info.path.prev), CONTEXT_VALUE];
        ofContexts.set(path.join("."), {
          path,
          message: value.message,
          extensions: { code: CONTEXT_VALUE },
          nulls: path,
        });
      }
      fields.set(responsePathAsArray(info.path).join("."), field);
      return failNulls(unsplitValue(field, self, args, world), field.nonNull);
    });
    const isNonNull = (path: ResponsePath): boolean => {
      const end = path.findLastIndex((step) => typeof step === "string") + 1;
      return fields.get(path.slice(0, end).join("."))?.nonNull[path.length - end] ?? false;
    };
    const met = errors.map(({ path = [], message, extensions }) => {
      let nulls = path;
      while (isNonNull(nulls)) nulls = nulls.slice(0, -1);
      return { path, message, extensions, nulls };
    });
    return [...met, ...ofContexts.values()];
  }

  #execute(schema: GraphQLSchema, { document, operationName, variables }: Run, resolve: Resolve): ExecutionResult {
    return executeSync({
      schema,
      document,
      operationName,
      variableValues: variables,
      fieldResolver: (source: Thing | undefined, args: Values, _, info) => {
        const { query, mutation = query } = this.#design;
        const self = source ?? { type: info.operation.operation === "mutation" ? mutation : query, id: 0 };
        const field = self.type.fields.find(({ name }) => name === info.fieldName);
        const value = field && resolve(field, self, args, info);
        if (!field || typeof field.type === "string") return value;
        return mapItems<Thing>(value, (thing): Thing => ({ ...thing, parent: self }));
      },
      typeResolver: ({ type }: Thing) => type.name,
    });
  }
}
