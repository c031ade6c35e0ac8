/** The keys of the response cache. */
import { duration, falseOr, flag, headerName, list, scalar, section, size } from "./values.ts";

const SHORTEST_KEY = 32;

const invalidationKey = scalar(
  `a secret of at least ${SHORTEST_KEY} characters on one line, such as "openssl rand -hex 32" prints`,
  (value) => (value.trim().length < SHORTEST_KEY || /\p{Cc}/u.test(value.trim()) ? undefined : value.trim()),
);

export const responseCache = section({
  size: size.prefault("64mb"),
  redis: flag.prefault(false),
  invalidation: section({ key: invalidationKey }).optional(),
});

export const locationCache = falseOr(
  section({ ttl: duration, staleIfError: duration, ignoreHeaders: list(headerName) }).partial(),
);
