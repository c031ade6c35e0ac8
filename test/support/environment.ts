import { vi } from "vitest";

/** Runs an action with more environment variables. */
export async function withEnvironment(variables, action) {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  try {
    return await action();
  } finally {
    vi.unstubAllEnvs();
  }
}
