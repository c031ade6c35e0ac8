/** The rest of this folder and the mapping language are loaded only for a graph that has a REST location. */
import { lazyPackage } from "../../base/lazy-package.ts";
import type * as Connectors from "./index.ts";

export const loadConnectors = lazyPackage<typeof Connectors>("#connectors");
