import { expect, onTestFinished, test, vi } from "vitest";
import { lifetimeOf } from "../../../src/features/response-cache/lifetime.ts";

/** In seconds: how long it is fresh, is served while it is renewed, and is served in an outage. */
function secondsOf(headers, settings) {
  const spy = vi.spyOn(performance, "now").mockReturnValue(0);
  onTestFinished(() => spy.mockRestore());
  const lines = typeof headers === "string" ? [["cache-control", headers]] : headers;
  const lifetime = lifetimeOf(lines, { ttl: 0, staleIfError: 0, ...settings });
  if (typeof lifetime === "string") return lifetime;
  return [lifetime.freshUntil, lifetime.revalidateUntil, lifetime.errorUntil].map((time) => time / 1000).join(" ");
}

const aged = (control, age) => Object.entries({ "cache-control": control, age });

test.each([
  ["max-age=60", {}, "60 60 60"],
  ['MAX-AGE="60" , Public', {}, "60 60 60"],
  ["max-age=900, s-maxage=30", {}, "30 30 30"],
  ["max-age=60, max-age=5", {}, "5 5 5"],
  ['max-age=60, unknown, other="no-store, max-age=1"', {}, "60 60 60"],
  ["max-age=60, stale-while-revalidate=5, stale-if-error=9", {}, "60 65 69"],
  ["max-age=60, stale-if-error=9", { staleIfError: 20_000 }, "60 60 80"],
  ["max-age=60, stale-while-revalidate=5, must-revalidate", { staleIfError: 20_000 }, "60 60 60"],
  ["public", { ttl: 7000 }, "7 7 7"],
  [undefined, { ttl: 7000 }, "7 7 7"],
  [aged("max-age=60", "45"), {}, "15 15 15"],
  [aged("max-age=60", "soon"), {}, "60 60 60"],
  [aged("max-age=60, stale-if-error=600", "61"), {}, "expired"],
  ["max-age=0", { ttl: 7000 }, "expired"],
  ["max-age=-1", { ttl: 7000 }, "expired"],
  ["max-age", { ttl: 7000 }, "expired"],
  ["public", {}, "no-lifetime"],
  [undefined, {}, "no-lifetime"],
  ["max-age=60, no-cache", { ttl: 7000 }, "no-store"],
  [["max-age=60", "no-store"].map((line) => ["cache-control", line]), {}, "no-store"],
  [Object.entries({ "cache-control": "max-age=60", vary: "origin, *" }), {}, "vary"],
])("%j with %j lasts %s", (headers, settings, expected) => {
  expect(secondsOf(headers, settings)).toBe(expected);
});
