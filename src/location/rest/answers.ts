/** Reads the replies of one fetch within `limits.memory`. Aliases and rows that have made the same call share its answer. */
import { NO_MEMORY_TO_FETCH } from "../../contracts/memory.ts";
import type { LocationReply } from "../../contracts/send.ts";
import type { SourceRequest } from "../../contracts/source.ts";
import type { MappingVariables } from "../../mapping/prepare.ts";
import type { PreparedConnector } from "./connectors.ts";
import { type CallAnswer, type FailedCall, failedBy } from "./read-answer.ts";

/** About how many times its own size a reply takes while it is parsed and mapped. */
const GROWTH = 4;
/** About what the wait for one answer takes, even if its call is shared or never made. */
const WAITING_BYTES = 1024;

export class FetchAnswers {
  readonly #request: SourceRequest;
  readonly #shared = new Map<PreparedConnector, Map<LocationReply, CallAnswer>>();

  constructor(request: SourceRequest) {
    this.#request = request;
  }

  /** Makes room to wait for so many answers, or gives what stands for each. Rows times aliases can be millions. */
  reserve(count: number): FailedCall | undefined {
    return this.#hold(count * WAITING_BYTES);
  }

  read(connector: PreparedConnector, reply: LocationReply, variables: MappingVariables): CallAnswer {
    const known = this.#shared.get(connector) ?? new Map<LocationReply, CallAnswer>();
    if (known.has(reply)) return known.get(reply);
    const answer = this.#hold(GROWTH * (reply.body?.length ?? 0)) ?? connector.read(reply, variables);
    if (!connector.readsBySubject) this.#shared.set(connector, known.set(reply, answer));
    return answer;
  }

  #hold(bytes: number): FailedCall | undefined {
    const { context, fetch } = this.#request;
    return context.memory.hold(bytes) ? undefined : failedBy(fetch.location, NO_MEMORY_TO_FETCH);
  }
}
