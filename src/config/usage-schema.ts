/** The keys `usage` and `shadow`. */
import { IGNORE_PATTERN } from "../features/shadow/differences.ts";
import {
  flag,
  headerName,
  headerValue,
  httpUrl,
  list,
  mapping,
  scalar,
  section,
  size,
  text,
  timeLimit,
  whole,
} from "./values.ts";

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

const share = scalar("a share from 0 to 1, such as 0.1", (value) =>
  value.trim() !== "" && Number(value) >= 0 && Number(value) <= 1 ? Number(value) : undefined,
);

export const ignoredPath = scalar("a path of response keys, such as huts.updatedAt or **.updatedAt", (value) =>
  IGNORE_PATTERN.test(value) ? value : undefined,
);

export const shadow = section({
  url: httpUrl,
  sample: share.prefault(0.1),
  headers: mapping(headerName, headerValue).prefault({}),
  forwardHeaders: list(headerName).prefault([]),
  ignore: list(ignoredPath).prefault([]),
  timeout: timeLimit.prefault("10s"),
  inflight: whole(1).prefault(32),
  replySize: size.prefault("1mb"),
});
