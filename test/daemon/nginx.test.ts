/** The manual's recipe for nginx, in front of a router. */
import { spawn, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createClient } from "graphql-sse";
import { expect, onTestFinished, test } from "vitest";
import { eventually, post } from "../support/client.ts";
import { folderWith } from "../support/folder.ts";
import { reservePort } from "../support/port.ts";
import { listen, PLAYED, played, socketClient, startRadio } from "../support/radio.ts";
import { TRANSPORTS } from "../support/transports.ts";

// Debian keeps it where only root's path looks.
const env = { PATH: `${process.env.PATH}:/usr/sbin` };
/** Skipped where nginx is not installed, but never in CI. */
const hasNginx = Boolean(process.env.CI) || spawnSync("nginx", ["-v"], { env }).status === 0;
const [, RECIPE] = /^```nginx\n(.*?)^```/ms.exec(
  readFileSync(new URL("../../docs/guides/deployment.md", import.meta.url), "utf8"),
);

async function behindNginx(routerUrl) {
  const host = `127.0.0.1:${await reservePort()}`;
  const recipe = RECIPE.replace("127.0.0.1:4000", new URL(routerUrl).host).replace("listen 80;", `listen ${host};`);
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((kind) => `${kind}_temp_path ${kind};`);
  const folder = folderWith({
    "nginx.conf": `daemon off; master_process off; pid nginx.pid; events {} http { access_log off; ${temporary.join(" ")} ${recipe} }`,
  });
  const nginx = spawn("nginx", ["-p", folder, "-c", "nginx.conf", "-e", "stderr"], { env, stdio: "inherit" });
  onTestFinished(() => void nginx.kill("SIGKILL"));
  const url = `http://${host}/graphql`;
  await eventually(() => fetch(url));
  return url;
}

test.runIf(hasNginx).each(TRANSPORTS)(
  "on %s, requests, streams and WebSockets pass through nginx",
  async (transport) => {
    const radio = await startRadio({ listen: { transport } });
    const url = await behindNginx(radio.url);
    // More than nginx takes by default.
    const text = "x".repeat(1_200_000);
    const { json } = await post(url, { query: "query($text: String) { echo(text: $text) }", variables: { text } });
    expect(json.data.echo).toHaveLength(text.length);

    // A browser names its page's origin, which must match the host that the router is told.
    const socket = socketClient(url.replace("http", "ws"), { headers: { origin: new URL(url).origin } });
    const listeners = [socket, createClient({ url, retryAttempts: 0 })].map((client) => listen(client, PLAYED));
    await eventually(() => expect(radio.songs.listeners()).toBe(2));
    radio.songs.play(1);
    await eventually(() => expect(listeners.map(({ results }) => results)).toEqual([[played(1)], [played(1)]]));
  },
);
