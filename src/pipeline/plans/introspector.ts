/** The location that answers introspection. A planner does the work, since only it has the schema. */
import { hash } from "node:crypto";
import { LRUCache } from "lru-cache";
import type { Planner } from "../../contracts/planner.ts";
import { isRefusal } from "../../plan/jobs.ts";
import { INTROSPECTION } from "../../supergraph/model.ts";
import type { PipelineLocation } from "../plan-and-execute.ts";

/** Tools ask the same large question again and again. */
const KEPT_BYTES = 16 << 20;

export function introspector(planner: Planner): PipelineLocation {
  const replies = new LRUCache<string, Buffer>({
    maxSize: KEPT_BYTES,
    sizeCalculation: ({ length }) => length + Buffer.poolSize,
  });
  return {
    name: INTROSPECTION,
    async send({ body: request, context }) {
      const { profile } = context;
      const key = JSON.stringify([hash("sha256", request, "base64url"), profile]);
      const known = replies.get(key);
      if (known) return { body: known };
      const json = await planner.run({ kind: "introspect", body: request.toString(), profile }, context, context);
      const body = Buffer.from(json);
      if (!isRefusal(json)) replies.set(key, body);
      return { body };
    },
  };
}
