/** The key `shadow`. */
import { IGNORE_PATTERN } from "../features/shadow/differences.ts";
import { headerName, headerValue, httpUrl, list, mapping, scalar, section, size, timeLimit, whole } from "./values.ts";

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
