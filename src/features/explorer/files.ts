/** The explorer's page and the files that it loads. Each is at the endpoint's own path, so any mount or proxy serves it. */
import { hash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { promisify } from "node:util";
import { gzip } from "node:zlib";
import { acceptedEncodings } from "../../base/accept-encoding.ts";
import { requestError } from "../../base/errors.ts";
import { type Exchange, sendError } from "../../contracts/exchange.ts";

interface File {
  readonly plain: Buffer;
  readonly zipped: Buffer;
  readonly etag: string;
}

const SCRIPT = "text/javascript; charset=utf-8";
const TYPES: ReadonlyMap<string, string> = new Map([
  ["main.js", SCRIPT],
  ["main.css", "text/css; charset=utf-8"],
  ["editor.worker.js", SCRIPT],
  ["json.worker.js", SCRIPT],
  ["graphql.worker.js", SCRIPT],
]);
// The editor sets styles in line, and its fonts and icons are data.
const POLICY =
  "default-src 'self'; style-src 'self' 'unsafe-inline'; font-src data:; img-src data:; frame-ancestors 'none'";
const PAGE_HEADERS = [
  ...["content-type", "text/html; charset=utf-8", "content-security-policy", POLICY],
  ...["cache-control", "no-store", "vary", "accept"],
];
const NOT_FOUND = requestError(404, "NOT_FOUND", "The explorer has no such file.");
const NO_BODY = Buffer.alloc(0);

const files = new Map<string, Promise<File>>();

export function sendPage(exchange: Exchange, query = ""): void {
  const page = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>serger explorer</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="?explorer=main.css">
<div id="explorer" data-query="${query.replace(/[&"<>]/g, (sign) => `&#${sign.charCodeAt(0)};`)}"></div>
<noscript>The explorer needs JavaScript.</noscript>
<script src="?explorer=main.js"></script>
</html>
`;
  exchange.reply(200, PAGE_HEADERS, Buffer.from(page));
}

export function sendFile(exchange: Exchange, name: string): void {
  const type = TYPES.get(name);
  if (!type) return void sendError(exchange, NOT_FOUND);
  const known = exchange.header("if-none-match");
  const takesZip = acceptedEncodings(exchange.header("accept-encoding")).gzip > 0;
  const file = files.get(name) ?? load(name);
  files.set(name, file);
  file.then(
    ({ plain, zipped, etag }) => {
      const headers = ["content-type", type, "etag", etag, "cache-control", "no-cache", "vary", "accept-encoding"];
      if (known === etag) exchange.reply(304, headers, NO_BODY);
      else if (takesZip) exchange.reply(200, [...headers, "content-encoding", "gzip"], zipped);
      else exchange.reply(200, headers, plain);
    },
    () => {
      files.delete(name);
      sendError(exchange, NOT_FOUND);
    },
  );
}

async function load(name: string): Promise<File> {
  const plain = await readFile(createRequire(import.meta.url).resolve(`#explorer/${name}`));
  const zipped = await promisify(gzip)(plain, { level: 3 });
  return { plain, zipped, etag: `W/"${hash("sha256", zipped, "base64url")}"` };
}
