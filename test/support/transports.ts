import { findUws } from "../../src/transport/servers/uws-library.ts";

/** The values of `listen.transport` that run on this system. */
export const TRANSPORTS = findUws() ? ["uws", "http"] : ["http"];
