/** A request that holds the placeholders of uploaded files is sent in the GraphQL multipart request format. */

import { randomUUID } from "node:crypto";
import { amended } from "../base/amended.ts";
import { append } from "../base/append.ts";
import type { Bytes } from "../base/bytes.ts";
import type { JsonValue } from "../base/json/json-value.ts";
import { scanJson } from "../base/json/scan.ts";
import type { File, Files } from "../contracts/files.ts";
import type { LocationRequest, Send } from "../contracts/send.ts";

export function withFiles(send: Send): Send {
  return (request) => {
    const { files } = request.context.request;
    return send(files && request.body.includes(files.mark) ? asForm(request, files) : request);
  };
}

function asForm(request: LocationRequest, { mark, list }: Files): LocationRequest {
  const paths = new Map<File, Bytes[]>();
  const findIn = (value: JsonValue | undefined, path: Bytes): void => {
    const members = value?.members();
    const file = list[Number(members?.get(mark)?.json())];
    if (file) append(paths, file, path.slice(0, -1));
    else for (const [key, child] of members ?? value?.items()?.entries() ?? []) findIn(child, `${path}${key}.`);
  };
  findIn(scanJson(request.body), "");
  const operations = request.body.toString("latin1").replace(new RegExp(`\\{"${mark}":\\d+\\}`, "g"), "null");

  const boundary = randomUUID();
  const part = (head: string, content: Buffer): Buffer[] => [
    Buffer.from(`--${boundary}\r\ncontent-disposition: form-data; ${head}\r\n\r\n`),
    content,
    Buffer.from("\r\n"),
  ];
  const body = Buffer.concat([
    ...part('name="operations"', Buffer.from(operations, "latin1")),
    ...part('name="map"', Buffer.from(JSON.stringify({ ...[...paths.values()] }), "latin1")),
    ...[...paths.keys()].flatMap(({ name, type, content }, index) =>
      part(`name="${index}"; filename="${quoted(name)}"\r\ncontent-type: ${quoted(type)}`, content),
    ),
    Buffer.from(`--${boundary}--\r\n`),
  ]);
  return amended(request, { body, contentType: `multipart/form-data; boundary=${boundary}` });
}

/** As browsers write a file's name, and so that a backslash cannot take the closing quote. */
const quoted = (text: string): string => text.replace(/["\p{Cc}]/gu, encodeURIComponent).replaceAll("\\", "\\\\");
