import type { Dialect } from "../dialect.ts";
import { bramble } from "./bramble/index.ts";
import { composite } from "./composite/index.ts";
import { withConnectors } from "./connectors/index.ts";
import { federation } from "./federation/index.ts";
import { graphqlTools } from "./graphql-tools/index.ts";
import { stitch } from "./stitch/index.ts";

export const DIALECTS: readonly Dialect[] = [stitch, withConnectors(federation), composite, bramble, graphqlTools];
