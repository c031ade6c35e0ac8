/** What a client is told of a reply that outgrew `limits.replySize`, or what was left of `limits.memory`. */
import type { Bytes } from "../base/bytes.ts";
import { fieldError } from "../base/errors.ts";
import { MEMORY_FULL } from "../contracts/memory.ts";
import { type Result, resultOf } from "../contracts/result.ts";
import { printError } from "./errors.ts";
import type { PreparedPlan } from "./prepare.ts";

const TOO_LARGE = fieldError(
  "The reply would be larger than limits.replySize. Select less at once.",
  "REPLY_TOO_LARGE",
);
const NO_MEMORY = fieldError("The router has no room for the reply within limits.memory.", MEMORY_FULL.code);

/** Only a query gets 503, since that tells the client to send it again. */
export function noRoomForReply({ operation, mutates }: PreparedPlan, isMemoryFull: boolean): Result {
  if (isMemoryFull && operation === "query" && !mutates) return MEMORY_FULL;
  return resultWith(`{"data":null,${errorsOf(isMemoryFull)}}`);
}

export const noRoomForPart = (isMemoryFull: boolean): Result =>
  resultWith(`{${errorsOf(isMemoryFull)},"hasNext":false}`);

const errorsOf = (isMemoryFull: boolean): Bytes => `"errors":[${printError(isMemoryFull ? NO_MEMORY : TOO_LARGE, [])}]`;

const resultWith = (json: Bytes): Result => resultOf(Buffer.from(json, "latin1"), 1);
