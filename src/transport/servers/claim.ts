/** uWebSockets.js would share a port with another process in silence, and gives no reason when it fails. Node does neither. */
import { lookup } from "node:dns/promises";
import { once } from "node:events";
import { type AddressInfo, connect, createServer } from "node:net";
import type { Address } from "./server.ts";

/** Gives an address that is free, or throws Node's reason. */
export async function claim({ host: name, port }: Address): Promise<Address> {
  const { address: host } = await lookup(name);
  if (port === 0) return { host, port: await anyPort(host), shared: {} };
  await tryBinding(host, port);
  return { host, port, shared: {} };
}

async function anyPort(host: string): Promise<number> {
  const probe = createServer((socket) => socket.destroy());
  await once(probe.listen({ host, port: 0 }), "listening");
  // A server on a port has an address of this kind.
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), "close");
  return port;
}

/**
 * It must not listen: whoever waits for the port would find it open, and a moment later closed. Node binds without
 * listening only to connect, so this connects to itself, and how that ends does not matter.
 */
async function tryBinding(host: string, port: number): Promise<void> {
  const probe = connect({ host, port, localAddress: host, localPort: port }).on("error", () => {});
  const closed = new Promise((resolve) => probe.once("close", resolve));
  await once(probe, "connectionAttempt");
  probe.destroy();
  await closed;
}
