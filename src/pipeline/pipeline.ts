/**
 * The one way of every request, whatever its transport:
 *
 * 1. The transport calls `accept` as a request arrives, and gets a `ClientRequest`.
 * 2. It reads the operations, makes an `OperationContext` for each, and calls `execute`.
 * 3. The context passes the stages in their order, and then plan-and-execute.ts. The `Result` comes back the same way.
 * 4. The transport writes the result, and ends the request.
 *
 * src/router/build-router.ts has the list of stages. A pipeline never changes: a reload builds another.
 */
import { recordOf } from "../base/header-lists.ts";
import { headerMatcher, isPattern } from "../base/header-patterns.ts";
import { clientIn } from "../contracts/client-names.ts";
import {
  type CallOptions,
  ClientRequest,
  type Credentials,
  NO_CREDENTIALS,
  OperationContext,
  REQUEST_ID,
  type RequestHead,
} from "../contracts/operation-context.ts";
import { EMPTY_RESULT } from "../contracts/result.ts";
import { type PipelineCore, planAndExecute } from "./plan-and-execute.ts";
import { type RunOperation, type Stage, wrapped } from "./stage.ts";

const EMPTY_HEAD: RequestHead = { header: () => undefined, address: () => "" };
/** Any other id is passed over, and the request gets one of the router's. */
const FIT_ID = /^[!-~][ -~]{0,199}$/;

/** Stands for the client's address in `Pipeline.reads`. No header has such a name. */
const ADDRESS = ":address";

/** A subscription or a WebSocket. */
export interface Lasting {
  /** Goes on with the pipeline that replaces its own, or ends. Resolves once it no longer needs its own. */
  move(): Promise<void>;
}

export class Pipeline {
  readonly execute: RunOperation;
  /** What it keeps of a request's head. */
  readonly reads: readonly string[];
  /** Each adds itself, and takes itself out when it ends or moves. */
  readonly lasting = new Set<Lasting>();
  isClosing = false;
  readonly #locations: PipelineCore["locations"];
  readonly #checkSocket: RunOperation;
  readonly #stages: readonly Stage[];
  readonly #beginning: readonly Stage[];
  readonly #headers: readonly string[];
  /** Set where a stage names headers by a pattern. */
  readonly #isRead: ((header: string) => boolean) | undefined;
  readonly #readsAddress: boolean;
  #requests = 0;
  #successor: Pipeline | undefined;
  #onIdle: (() => void) | undefined;

  constructor(stages: readonly Stage[], core: PipelineCore) {
    const wrap = (stage: Stage, next: RunOperation): RunOperation | undefined => stage.operation?.(next);
    this.execute = wrapped(stages, planAndExecute(stages, core), wrap);
    this.#checkSocket = wrapped<RunOperation>(
      stages.filter((stage) => stage.checksSockets),
      async () => EMPTY_RESULT,
      wrap,
    );
    this.#stages = stages;
    this.#beginning = stages.filter((stage) => stage.begin);
    this.#headers = [...new Set(stages.flatMap((stage) => stage.headers ?? []))];
    this.#isRead = this.#headers.some(isPattern) ? headerMatcher(this.#headers) : undefined;
    this.#readsAddress = stages.some((stage) => stage.readsAddress);
    this.reads = this.#readsAddress ? [...this.#headers, ADDRESS] : this.#headers;
    this.#locations = core.locations;
  }

  /** The caller must end the request. If it has a `refusal`, its body need not be read. */
  accept(kind: "http" | "call", head: RequestHead, options?: CallOptions): ClientRequest {
    const request = new ClientRequest(kind, options);
    request.credentials = this.#credentialsOf(head, options);
    request.givenId = idIn(head);
    request.client = clientIn(head);
    this.#requests++;
    request.onEnd(this.#ended);
    return this.#begin(request, head);
  }

  /** A WebSocket has opened. The caller must end it, and close it at once if it has a `refusal`. */
  acceptSocket(interrupt: ClientRequest["interrupt"], isRenewal = false): ClientRequest {
    const socket = new ClientRequest("socket");
    socket.interrupt = interrupt;
    socket.isRenewal = isRenewal;
    this.#begin(socket, EMPTY_HEAD);
    if (socket.refusal) void this.#report(socket);
    return socket;
  }

  /** A WebSocket has shown its credentials. Once this resolves, it has a `refusal` or may send operations. */
  async authenticateSocket(socket: ClientRequest, head: RequestHead): Promise<void> {
    socket.credentials = this.#credentialsOf(head, undefined);
    socket.givenId = idIn(head);
    socket.client = head.client ?? clientIn(head);
    await this.#checkSocket(new OperationContext(socket));
    if (socket.refusal) await this.#report(socket);
  }

  /** As `accept`, for an operation on a WebSocket. It has the socket's credentials, and `head` gives its trace and id. */
  acceptMessage(socket: ClientRequest, head: RequestHead): ClientRequest {
    const message = new ClientRequest("message", undefined, socket);
    message.credentials = socket.credentials;
    message.client = socket.client;
    message.givenId = idIn(head) ?? socket.givenId;
    message.refusal = socket.refusal;
    return this.#begin(message, head);
  }

  /** As `accept`, for the subscription of a request that an earlier pipeline accepted. */
  acceptRenewal(before: ClientRequest, socket: ClientRequest | undefined): ClientRequest {
    const request = new ClientRequest(socket ? "message" : "call", before.options, socket);
    const { credentials } = socket ?? before;
    request.isRenewal = true;
    request.credentials = credentials;
    request.client = before.client;
    request.givenId = before.id;
    request.refusal = socket?.refusal;
    // Its baggage must stay the same, and its spans belong with the earlier ones.
    const headers = { ...credentials.headers, ...recordOf(before.trace?.headers ?? []) };
    return this.#begin(request, { header: (name) => headers[name], address: () => credentials.address });
  }

  /** The pipeline that takes new requests in place of this one, if there is any. */
  newest(): Pipeline | undefined {
    return this.isClosing ? this.#successor?.newest() : this;
  }

  reaches(reach: string): boolean {
    return this.#locations.some((location) => location.reach === reach);
  }

  /**
   * Hands subscriptions and WebSockets to the successor, or ends them so that their clients come back. Resolves when the
   * last request has ended.
   */
  async close(successor?: Pipeline): Promise<void> {
    this.isClosing = true;
    this.#successor = successor;
    if (successor) await Promise.all([...this.lasting].map((one) => one.move()));
    await Promise.all(this.#stages.map((stage) => stage.close?.()));
    await new Promise<void>((resolve) => {
      if (this.#requests === 0) resolve();
      else this.#onIdle = resolve;
    });
    await Promise.all(this.#stages.map((stage) => stage.finish?.()));
  }

  #begin(request: ClientRequest, head: RequestHead): ClientRequest {
    for (const stage of this.#beginning) stage.begin?.(request, head);
    return request;
  }

  readonly #ended = (): void => {
    if (--this.#requests === 0) this.#onIdle?.();
  };

  /** A socket that is refused never sends its operations, so one stands for them in metrics, traces and logs. */
  async #report(socket: ClientRequest): Promise<void> {
    const message = this.acceptMessage(socket, EMPTY_HEAD);
    await this.execute(new OperationContext(message));
    message.end();
  }

  #credentialsOf(head: RequestHead, options: CallOptions | undefined): Credentials {
    if (this.#headers.length === 0 && !this.#readsAddress) return NO_CREDENTIALS;
    // A header may be named like a member of every object, such as `constructor`.
    const headers: Record<string, string> = Object.create(null);
    // Sorted, since the order in which a client sends them must not tell its fetches from another's.
    const names = this.#isRead ? [...(head.headerNames?.() ?? [])].filter(this.#isRead).sort() : this.#headers;
    for (const name of names) {
      const value = head.header(name);
      if (value !== undefined) headers[name] = value;
    }
    return { headers, address: this.#readsAddress ? (options?.address ?? head.address()) : "" };
  }
}

function idIn(head: RequestHead): string | undefined {
  const id = head.header(REQUEST_ID);
  return id !== undefined && FIT_ID.test(id) ? id : undefined;
}
