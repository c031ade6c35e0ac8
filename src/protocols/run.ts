/** The step that all protocols share: from a request's parameters and its client's identity to an outcome. */
import type { Identity } from "../access/gate.ts";
import type { GraphRequest, Outcome } from "../graph/request.ts";
import type { Parameters } from "../http/parameters.ts";
import { Rejection } from "../http/rejection.ts";
import type { Client } from "../location/client.ts";
import type { Document, Documents } from "./documents.ts";

export interface Executor {
  execute(request: GraphRequest): Promise<Outcome>;
}

/** What a protocol allows. */
export interface Manner {
  readonly readOnly: boolean;
  readonly incremental: boolean;
  readonly subscribes: boolean;
}

/** Never rejects. */
export type Run = (parameters: Parameters, identity: Identity, client: Client, manner: Manner) => Promise<Outcome>;

export function runner(graph: Executor, documents: Documents): Run {
  function run(
    document: Document | Rejection,
    parameters: Parameters,
    { profile, scopes }: Identity,
    client: Client,
    { readOnly, incremental, subscribes }: Manner,
  ): Promise<Outcome> {
    if (document instanceof Rejection) return Promise.resolve(document.asOutcome());
    const { query } = document;
    const { operationName = document.operationName, variables } = parameters;
    return graph.execute({
      query,
      operationName,
      variables,
      profile,
      scopes,
      readOnly,
      incremental,
      subscribes,
      client,
    });
  }

  return (parameters, identity, client, manner) => {
    const found = documents.find(parameters);
    if (found instanceof Promise) return found.then((document) => run(document, parameters, identity, client, manner));
    return run(found, parameters, identity, client, manner);
  };
}
