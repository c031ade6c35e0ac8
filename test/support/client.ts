import { vi } from "vitest";

/** Waits for something that a router does in its own time. */
export const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 10 });

export async function post(url, body, { headers, ...init } = {}) {
  const response = await fetch(url, {
    method: "POST",
    headers: { "content-type": "application/json", ...headers },
    body: typeof body === "string" ? body : JSON.stringify(body),
    ...init,
  });
  return { status: response.status, headers: response.headers, json: await response.json() };
}

export const codesOf = ({ errors = [] }) => errors.map(({ extensions }) => extensions?.code);
