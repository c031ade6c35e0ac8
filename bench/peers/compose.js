// Prints the supergraph that the peers load, as Apollo composes it: compose.js CONFIG
import { readFileSync } from "node:fs";
import { composeServices } from "@apollo/composition";
import { parse } from "graphql";

const { locations } = JSON.parse(readFileSync(process.argv[2], "utf8"));
const { supergraphSdl, errors } = composeServices(
  Object.entries(locations).map(([name, { url, schema }]) => ({
    name,
    url,
    typeDefs: parse(readFileSync(schema, "utf8")),
  })),
);
if (errors) throw new AggregateError(errors, "The benchmark's graph does not compose.");
console.log(supergraphSdl);
