/** An operation as hooks see it. */
import { isIPv6, SocketAddress } from "node:net";
import { fromBytes } from "../../base/bytes.ts";
import { headerMatcher } from "../../base/header-patterns.ts";
import type { JsonMembers } from "../../base/json/json-value.ts";
import { toPlainValues, type Values } from "../../base/plain-values.ts";
import { signalOf } from "../../contracts/abort-signal.ts";
import type { ClientIdentity, OperationContext } from "../../contracts/operation-context.ts";
import { type HookedRequest, PLUGIN_CONTEXT } from "../../contracts/plugin.ts";
import { StateKey } from "../../contracts/state.ts";
import { lazyMembers } from "./lazy-members.ts";

/** Gives one plugin's view of an operation, as that stands now. `headers` are those that the plugin names. */
export function requestViews(headers: readonly string[]): (context: OperationContext) => HookedRequest {
  const views = new StateKey<RequestView>();
  const isNamed = headerMatcher(headers);
  return (context) => (views.get(context) ?? views.set(context, new RequestView(context, isNamed))).follow(context);
}

class RequestView implements HookedRequest {
  readonly id: string;
  readonly query: string;
  readonly documentId: string | undefined;
  readonly claims: Values | undefined;
  readonly address: string;
  readonly client: ClientIdentity;
  readonly headers: Record<string, string> = {};
  readonly context: Record<string, unknown>;
  operationName: string | undefined;
  operationType: HookedRequest["operationType"];
  profile: string | undefined;
  scopes: readonly string[] | undefined;
  /** That of the latest hook, which for a fetch may be a branch. */
  #operation: OperationContext;
  #variables: { readonly from: JsonMembers | undefined; readonly values: Values } | undefined;
  #signal: { readonly of: OperationContext; readonly signal: AbortSignal } | undefined;

  constructor(operation: OperationContext, isNamed: (header: string) => boolean) {
    const { request, query = "", documentId, operationName, claims } = operation;
    this.#operation = operation;
    this.id = request.id;
    this.documentId = documentId && fromBytes(documentId);
    this.operationName = operationName && fromBytes(operationName);
    this.query = fromBytes(query);
    this.claims = frozen(claims);
    this.address = plainAddress(request.credentials.address);
    this.client = operation.client;
    this.context = PLUGIN_CONTEXT.get(operation) ?? PLUGIN_CONTEXT.set(operation, {});
    const given = request.credentials.headers;
    for (const name in given) if (isNamed(name)) this.headers[name] = fromBytes(given[name] ?? "");
    addVariables(this);
  }

  /** Takes up what planning and other plugins have changed. */
  follow(operation: OperationContext): this {
    const { plan, profile, scopes } = operation;
    this.#operation = operation;
    this.operationName = plan?.name ?? this.operationName;
    this.operationType = plan?.operation;
    this.profile = profile;
    this.scopes = scopes;
    return this;
  }

  get variables(): Values {
    const from = this.#operation.variables;
    if (!this.#variables || this.#variables.from !== from) this.#variables = { from, values: toPlainValues(from) };
    return this.#variables.values;
  }

  get signal(): AbortSignal {
    const of = this.#operation;
    if (this.#signal?.of !== of) this.#signal = { of, signal: signalOf(of) };
    return this.#signal.signal;
  }
}

const addVariables = lazyMembers(RequestView, ["variables"]);

/** All requests with one token share its claims, so no hook may change them. */
function frozen<Value>(value: Value): Value {
  if (!Object.isFrozen(value)) for (const member of Object.values(Object.freeze(value) ?? {})) frozen(member);
  return value;
}

/** In one spelling, whichever server took the connection. uWebSockets.js writes all 39 signs of an IPv6 address. */
function plainAddress(address: string): string {
  if (!address.includes(":")) return address;
  const short =
    address.length === 39 && isIPv6(address) ? new SocketAddress({ address, family: "ipv6" }).address : address;
  return short.replace(/^::ffff:(?=\d+\.)/, "");
}
