/** The location that answers introspection for one profile: a planner does, since only it has the schema. */
import { hash } from "node:crypto";
import { LRUCache } from "lru-cache";
import type { Planner } from "../../contracts/planner.ts";
import type { Send } from "../../contracts/send.ts";
import { isRefusal } from "../../plan/jobs.ts";

/** Tools ask the same large question again and again. */
const KEPT_BYTES = 16 << 20;

export function introspector(planner: Planner, profile: string | undefined): Send {
  const replies = new LRUCache<string, Buffer>({
    maxSize: KEPT_BYTES,
    sizeCalculation: ({ length }) => length + Buffer.poolSize,
  });
  return async (request) => {
    const key = hash("sha256", request.body, "base64url");
    const known = replies.get(key);
    if (known) return { body: known };
    const json = await planner.run({ kind: "introspect", body: request.body.toString(), profile });
    const body = Buffer.from(json);
    if (!isRefusal(json)) replies.set(key, body);
    return { body };
  };
}
