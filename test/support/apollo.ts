/** Apollo's composer, as the oracle for Federation. */
import { composeServices } from "@apollo/composition";
import { parse } from "graphql";

const IMPORTS =
  "@key @external @requires @provides @shareable @override @inaccessible @interfaceObject @extends @tag @composeDirective";

/** A Federation 2 schema that imports the usual directives, and those of `more`. */
export function v2(sdl, more = "") {
  const imports = JSON.stringify(`${IMPORTS} ${more}`.trim().split(" "));
  return `extend schema @link(url: "https://specs.apollo.dev/federation/v2.9", import: ${imports})\n${sdl}`;
}

export function composeWithApollo(schemas, urlOf = (name) => `http://${name}.test/graphql`) {
  return composeServices(
    Object.entries(schemas).map(([name, sdl]) => ({ name, url: urlOf(name), typeDefs: parse(sdl) })),
  );
}

export function apolloSupergraph(schemas, urlOf) {
  const { supergraphSdl, errors } = composeWithApollo(schemas, urlOf);
  if (errors) throw new Error(errors.join("\n"));
  return supergraphSdl;
}
