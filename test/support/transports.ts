import { findUws } from "../../src/http/transports/uws-library.ts";

/** The values of `listen.transport` that run on this system. */
export const TRANSPORTS = findUws() ? ["uws", "http"] : ["http"];
