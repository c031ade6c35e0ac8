/** The key `usage`. */
import { flag, headerValue, httpUrl, scalar, section, text, whole } from "./values.ts";

const HIVE_USAGE = "https://app.graphql-hive.com/usage";

const target = scalar("a target's id, or organization/project/target", (value) =>
  /^[\w-]+(?:\/[\w-]+\/[\w-]+)?$/.test(value.trim()) ? value.trim() : undefined,
);

/** Comes out with the whole URL. */
const hive = section({
  url: httpUrl.optional(),
  target: target.optional(),
  token: headerValue.refine((value) => value !== "", { error: "is empty: it must be an access token of Hive's" }),
})
  .refine(({ url, target }) => url ?? target, { error: "needs a target, or the url to send reports to" })
  .transform(({ url = HIVE_USAGE, target, token }) => ({
    url: target ? `${url.replace(/\/$/, "")}/${target}` : url,
    token,
  }));

export const usage = section({
  folder: text.optional(),
  redis: flag.prefault(false),
  days: whole(1, 3660).prefault(90),
  clients: whole(1, 10_000).prefault(1000),
  hive: hive.optional(),
}).refine(({ folder, redis }) => folder === undefined || !redis, {
  error: "has both folder and redis. Keep the records in one of them",
});
