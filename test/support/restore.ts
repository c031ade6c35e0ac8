/** Undoes what a test has faked, since the next file runs in the same process. */
import { afterAll, afterEach, vi } from "vitest";

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

afterAll(() => {
  vi.unstubAllGlobals();
});
