/** The step that all protocols share: from a request's parameters and its client's identity to an outcome. */

import type { Client } from "../contracts/operation-context.ts";
import type { Identity } from "../features/auth/gate.ts";
import type { Document, Documents } from "../features/persisted-documents/documents.ts";
import type { Parameters } from "../transport/http/parameters.ts";
import { Rejection } from "../transport/http/rejection.ts";
import type { GraphRequest, Outcome } from "./request.ts";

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
