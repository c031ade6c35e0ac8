import type { DiagnosticInit } from "../../../diagnostic.ts";
import { siteOf } from "../../../source/source-schema.ts";
import { CONTEXT, FROM_CONTEXT } from "../../federation/vocabulary.ts";
import type { RestLocation } from "../parsed.ts";

/** A call has one reply, and a mapping can read only its own object. */
export function* noContextOrSubscription({ source }: RestLocation): Iterable<DiagnosticInit> {
  const code = "UNSUPPORTED_FEATURE";
  const subscription = source.types.get(source.roots.subscription);
  if (subscription) {
    const message = `${source.name} has connectors, so it cannot have subscriptions. Move them to a GraphQL service.`;
    yield { code, message, coordinate: subscription.coordinate, sites: [siteOf(subscription)] };
  }
  for (const element of [...source.elementsWith(CONTEXT), ...source.elementsWith(FROM_CONTEXT)]) {
    const message = `${source.name} has connectors, so ${element.coordinate} cannot use a context. Fetch the value with @requires, and read it from $this.`;
    yield { code, message, coordinate: element.coordinate, sites: [siteOf(element)] };
  }
}
