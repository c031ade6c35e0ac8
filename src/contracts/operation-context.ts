/**
 * What a transport hands to the pipeline. A `ClientRequest` is what arrived: it carries one operation, or several if it
 * is an array. Each operation has an `OperationContext`, which goes with it through every stage and into every fetch.
 * The two refer to each other, and so share a file.
 */
import { randomUUID } from "node:crypto";
import type { Bytes } from "../base/bytes.ts";
import { type FetchError, RequestError } from "../base/errors.ts";
import type { JsonMembers } from "../base/json/json-value.ts";
import type { VariantConditions } from "../plan/jobs.ts";
import type { Plan } from "../plan/plan.ts";
import type { Files } from "./files.ts";
import { MemoryShare } from "./memory.ts";
import type { HasState } from "./state.ts";
import type { Trace } from "./trace.ts";

/** An HTTP request, a WebSocket for as long as it is open, an operation's message on one, or a call of the library. */
export type RequestKind = "http" | "socket" | "message" | "call";

/** What can be read of a request before its body. It is valid only during the call that gets it. */
export interface RequestHead {
  readonly method?: string;
  /** Set for a WebSocket, whose parameters may name its client too. */
  readonly client?: ClientIdentity;
  /** By lower-case name, a character for each byte. */
  header(name: string): string | undefined;
  /** In lower case. Left out where it has only a trace and an id. */
  headerNames?(): Iterable<string>;
  /** The IP address of the other end of the connection. */
  address(): string;
}

/** By lower-case name, a character for each byte. */
export type HeaderValues = Readonly<Record<string, string>>;

/** The part of a request's head that some stage reads, copied while the head was valid. */
export interface Credentials {
  readonly headers: HeaderValues;
  readonly address: string;
}

/** What the library's caller says of a request. It is trusted. */
export interface CallOptions {
  readonly context?: unknown;
  readonly profile?: string | undefined;
  readonly scopes?: readonly string[] | undefined;
  readonly address?: string | undefined;
  readonly validate?: boolean | undefined;
  readonly unshaped?: boolean | undefined;
}

/** The program that sent an operation, by its own word. */
export interface ClientIdentity {
  readonly name: string | undefined;
  readonly version: string | undefined;
}

export const NO_CLIENT: ClientIdentity = Object.freeze({ name: undefined, version: undefined });

/** Carries a request's id, from clients and to locations. */
export const REQUEST_ID = "x-request-id";

/** The status that proxies have agreed on for a client that left before its reply. */
export const CLIENT_LEFT = 499;

const NO_HEADERS: HeaderValues = Object.freeze({});
export const NO_CREDENTIALS: Credentials = { headers: NO_HEADERS, address: "" };
/** A subscription would otherwise gather them for as long as it lasts. */
const MOST_REPLY_HEADERS = 256;

type EndListener = (request: ClientRequest, status: number | undefined) => void;

export class ClientRequest implements HasState {
  readonly kind: RequestKind;
  readonly options: CallOptions | undefined;
  /** For a message: the socket that it came on. */
  readonly socket: ClientRequest | undefined;
  /** All are added before the first is executed. */
  readonly operations: OperationContext[] = [];
  /** The bytes that are held for it until it ends. */
  readonly memory = new MemoryShare();
  /** Whether its body was an array, of however many operations. */
  isArray = false;
  /** Whether it carries on a subscription or a WebSocket from before a reload. No limit turns such a request away. */
  isRenewal = false;
  /** For a subscription that clients may share: stands for the event at hand, whose joins are then shared too. */
  sharedEvent: string | undefined;
  credentials = NO_CREDENTIALS;
  client = NO_CLIENT;
  /** The id that came with it, if that is fit for a header and a log. */
  givenId: string | undefined;
  /** When its time is up, by `performance.now()`. */
  deadline: number | undefined;
  /** Set by a stage that refuses the request as a whole, with all of its operations. */
  refusal: RequestError | undefined;
  /** Set wherever tracing is on. */
  trace: Trace | undefined;
  files: Files | undefined;
  /** The headers that locations gave for its reply, each distinct one once. */
  replyHeaders: (readonly [name: string, value: string])[] | undefined;
  /** The HTTP status that a plugin or a location has chosen for its reply. */
  replyStatus: number | undefined;
  /** For a socket: closes it so that its client comes back. Resolves once its operations no longer need the router. */
  interrupt: ((why: "expired" | "closing") => Promise<void>) | undefined;
  state: HasState["state"];
  cancelled = false;
  #madeId: string | undefined;
  #endListeners: EndListener[] | undefined = [];

  constructor(kind: RequestKind = "call", options?: CallOptions, socket?: ClientRequest) {
    this.kind = kind;
    this.options = options;
    this.socket = socket;
  }

  /** Like its trace, it must be in no key by which work is shared. */
  get id(): string {
    this.#madeId ??= this.givenId ?? randomUUID();
    return this.#madeId;
  }

  addReplyHeader(name: string, value: string): void {
    // A browser keeps the last of a cookie's values, so one that comes again moves to the end.
    const others = this.replyHeaders?.filter((known) => known[0] !== name || known[1] !== value) ?? [];
    this.replyHeaders = [...others.slice(1 - MOST_REPLY_HEADERS), [name, value]];
  }

  /** The client has stopped waiting for its operations. */
  cancel(): void {
    this.cancelled = true;
    for (const operation of this.operations) operation.cancel();
  }

  /** If the request has ended already, the listener is called at once. */
  onEnd(listener: EndListener): void {
    if (this.#endListeners) this.#endListeners.push(listener);
    else listener(this, undefined);
  }

  /** The transport calls this when the reply has been sent or the client has left. Only the first call counts. */
  end(status?: number): void {
    const listeners = this.#endListeners;
    this.#endListeners = undefined;
    this.memory.close();
    if (listeners) for (const listener of listeners) listener(this, status);
  }
}

/** As in GraphQL over HTTP. Text is `Bytes`, so that a known operation is served without decoding anything. */
export interface OperationParameters {
  /** This or `documentId` is set, or both. */
  readonly query?: Bytes | undefined;
  readonly documentId?: Bytes | undefined;
  /** Whether the id came as the hash of an automatic persisted query. */
  readonly isHash?: boolean | undefined;
  readonly operationName?: Bytes | undefined;
  readonly variables?: JsonMembers | undefined;
}

/** What the client's protocol can carry. */
export interface ClientCapabilities {
  /** False for GET. */
  readonly mutations: boolean;
  /** A reply in parts, for `@defer`. */
  readonly parts: boolean;
  readonly subscriptions: boolean;
  /** Whether it expects an invalid operation to get the HTTP status 400, and not 200. */
  readonly errorStatus?: boolean;
}

export const ONE_RESULT: ClientCapabilities = { mutations: true, parts: false, subscriptions: false };
export const WAS_CANCELLED = Symbol("cancelled");
const NO_LITERALS: readonly Bytes[] = [];
const NO_PARAMETERS: OperationParameters = {};

/** Tells when nobody waits for some work any more. */
export type Cancellation = Pick<OperationContext, "cancelled" | "onCancel" | "offCancel">;

export class OperationContext implements HasState {
  readonly request: ClientRequest;
  readonly capabilities: ClientCapabilities;

  /** Set where the transport could not read the parameters. */
  readonly malformed: RequestError | undefined;
  /** As the client sent them. Stages may change the members below. */
  readonly parameters: OperationParameters;
  query: Bytes | undefined;
  readonly documentId: Bytes | undefined;
  readonly isHash: boolean;
  operationName: Bytes | undefined;
  variables: JsonMembers | undefined;

  /** Who the client is, as authentication found. `headers` has those that locations may get, and claims for them. */
  headers = NO_HEADERS;
  /** A profile that the supergraph names, `*` for the whole graph, or none. */
  profile: string | undefined;
  /** Undefined for a client that is not authenticated. */
  scopes: readonly string[] | undefined;
  /** The policies that plugins have granted for this operation. */
  policies: readonly string[] | undefined;
  /** The override labels that plugins have turned on for it. */
  labels: readonly string[] | undefined;
  claims: Readonly<Record<string, unknown>> | undefined;
  readonly client: ClientIdentity;

  /** The values that were lifted out of its text, so that it could share a plan. */
  literals: readonly Bytes[] = NO_LITERALS;
  /** Whether locations get those as variables, which lets them share their own work too, or in the text again. */
  literalsAsVariables = false;
  /** Both are set once the operation has a plan. */
  plan: (Pick<Plan, "operation" | "name" | "usage"> & { readonly mutates: boolean }) | undefined;
  variantConditions: VariantConditions | undefined;
  /** What it may cost, where `limits.cost` is set. Infinite if any limit would refuse it. */
  cost: number | undefined;
  /** How many invalidations its response cache had seen when it last asked. A fetch from before one must not answer it. */
  cacheVersion = 0;
  /** The request's, or in a subscription that of the event at hand. */
  memory: MemoryShare;
  /** The request's, or in an array the operation's own. */
  trace: Trace | undefined;
  state: HasState["state"];
  /** Whether its work must stop. As a rule that is because the client has stopped waiting. */
  cancelled: boolean;
  /** Set where the router cancelled it, and the client still waits: what its unfinished fetches fail with. */
  cutOff: FetchError | undefined;
  // A plain list, since an AbortController with one listener costs 8 µs.
  #cancelListeners: (() => void)[] | undefined;

  constructor(
    request = new ClientRequest(),
    parameters: OperationParameters | RequestError = NO_PARAMETERS,
    capabilities = ONE_RESULT,
  ) {
    const given = parameters instanceof RequestError ? NO_PARAMETERS : parameters;
    this.request = request;
    this.capabilities = capabilities;
    this.malformed = parameters instanceof RequestError ? parameters : undefined;
    this.parameters = given;
    this.query = given.query;
    this.documentId = given.documentId;
    this.isHash = given.isHash === true;
    this.operationName = given.operationName;
    this.variables = given.variables;
    this.profile = request.options?.profile;
    this.scopes = request.options?.scopes;
    this.client = request.client;
    this.memory = request.memory;
    this.trace = request.trace;
    this.cancelled = request.cancelled;
    request.operations.push(this);
  }

  /** The same operation, for work that is cancelled apart from it. It shares the operation's state. */
  branch(): OperationContext {
    this.state ??= new Map();
    return Object.assign(new OperationContext(), this, { cancelled: false, cutOff: undefined });
  }

  onCancel(listener: () => void): void {
    this.#cancelListeners ??= [];
    this.#cancelListeners.push(listener);
  }

  /** A long subscription would otherwise keep every finished fetch in memory. */
  offCancel(listener: () => void): void {
    const listeners = this.#cancelListeners;
    const index = listeners?.indexOf(listener) ?? -1;
    if (!listeners || index < 0) return;
    const last = listeners.pop();
    if (last && index < listeners.length) listeners[index] = last;
  }

  /** Stops waiting for work that cannot itself be stopped, such as a user's function. */
  unlessCancelled<Value>(work: Value | PromiseLike<Value>): Promise<Value | typeof WAS_CANCELLED> {
    // Not `Promise.race` with one promise of cancelling, which would keep every event of a long subscription in memory.
    return new Promise((resolve, reject) => {
      const giveUp = (): void => resolve(WAS_CANCELLED);
      if (this.cancelled) giveUp();
      else this.onCancel(giveUp);
      Promise.resolve(work)
        .then(resolve, reject)
        .finally(() => this.offCancel(giveUp));
    });
  }

  /** Stops its fetches. A transport also calls this when a subscription is over, for whatever reason. */
  cancel(cutOff?: FetchError): void {
    if (this.cancelled) return;
    this.cancelled = true;
    this.cutOff = cutOff;
    const listeners = this.#cancelListeners ?? [];
    this.#cancelListeners = undefined;
    for (const listener of listeners) listener();
  }
}
