/** Composing, exporting and loading, with the model kept out of users' sight. */
import type { DocumentNode, GraphQLSchema } from "graphql";
import { compose as composeInputs } from "../compose/compose.ts";
import { CompositionError } from "../compose/composition-error.ts";
import type { Diagnostic } from "../compose/diagnostic.ts";
import type { CompositionOptions, LocationInput } from "../compose/input.ts";
import { printApiSchema, profileNames } from "../supergraph/api-schema.ts";
import { loadSupergraph as loadModel, printSupergraph } from "../supergraph/file/index.ts";
import type { Supergraph as Model } from "../supergraph/model.ts";
import { sdlOf } from "./schema-sdl.ts";

export interface PublicSupergraph {
  /** The text of its file, for `loadSupergraph` and `serger serve --supergraph`. */
  readonly sdl: string;
  readonly locations: readonly string[];
  readonly profiles: readonly string[];
  readonly warnings: readonly Diagnostic[];
  /** What clients of a profile see, as SDL. */
  apiSchema(profile?: string): string;
}

type Schema = string | DocumentNode | GraphQLSchema;

export interface LocationSchema
  extends Pick<LocationInput, "dialect" | "stitch" | "directiveNames" | "boundaryKey" | "prefix" | "rename" | "omit"> {
  readonly schema: Schema;
  /** A location in process needs none. */
  readonly url?: string;
}

export interface ComposeOptions extends CompositionOptions {
  /** Their order breaks ties. */
  readonly locations: Readonly<Record<string, Schema | LocationSchema>>;
}

const models = new WeakMap<PublicSupergraph, Model>();

/** Throws a `CompositionError`, which has the diagnostics. */
export function compose({ locations, ...options }: ComposeOptions): PublicSupergraph {
  const inputs = Object.entries(locations).map(([name, given]): LocationInput => {
    const { schema, url = "", ...settings }: LocationSchema = hasSettings(given) ? given : { schema: given };
    const { sdl, askedBy } = sdlOf(name, schema);
    return { ...settings, name, url, askedBy, files: [{ name, text: sdl }] };
  });
  const { supergraph, diagnostics } = composeInputs(inputs, options);
  if (!supergraph) throw new CompositionError(diagnostics, inputs);
  return wrap(supergraph, printSupergraph(supergraph), diagnostics);
}

/** Opens the text of a supergraph, serger's or Apollo's. Throws an error that names the line if it is unusable. */
export function loadSupergraph(sdl: string): PublicSupergraph {
  if (typeof sdl !== "string")
    throw new TypeError('loadSupergraph() takes the text of a supergraph, as readFileSync(path, "utf8") gives it.');
  return wrap(loadModel(sdl), sdl, []);
}

export function modelOf(supergraph: PublicSupergraph): Model {
  const model = models.get(supergraph);
  if (!model) throw new TypeError("The supergraph must be what compose() or loadSupergraph() returned.");
  return model;
}

const hasSettings = (given: Schema | LocationSchema): given is LocationSchema => "schema" in Object(given);

function wrap(model: Model, sdl: string, warnings: readonly Diagnostic[]): PublicSupergraph {
  const supergraph: PublicSupergraph = {
    sdl,
    locations: [...model.locations.keys()],
    profiles: profileNames(model),
    warnings,
    apiSchema: (profile) => printApiSchema(model, profile),
  };
  models.set(supergraph, model);
  return supergraph;
}
