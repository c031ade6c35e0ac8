/** A request that holds the placeholders of uploaded files is sent in the GraphQL multipart request format. */
import { randomUUID } from "node:crypto";
import { amended } from "../base/amended.ts";
import { type Bytes, isRecord, parseJson, printJson } from "../base/bytes.ts";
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
  const takeOut = (value: unknown, path: Bytes): unknown => {
    if (Array.isArray(value)) return value.map((item, index) => takeOut(item, `${path}${index}.`));
    if (!isRecord(value)) return value;
    const file = list[Number(value[mark])];
    if (!file)
      return Object.fromEntries(Object.entries(value).map(([key, one]) => [key, takeOut(one, `${path}${key}.`)]));
    if (!paths.get(file)?.push(path.slice(0, -1))) paths.set(file, [path.slice(0, -1)]);
    return null;
  };
  const operations = printJson(takeOut(parseJson(request.body, true), ""));

  const boundary = randomUUID();
  const part = (head: string, content: Buffer): Buffer[] => [
    Buffer.from(`--${boundary}\r\ncontent-disposition: form-data; ${head}\r\n\r\n`),
    content,
    Buffer.from("\r\n"),
  ];
  const body = Buffer.concat([
    ...part('name="operations"', Buffer.from(operations, "latin1")),
    ...part('name="map"', Buffer.from(printJson({ ...[...paths.values()] }), "latin1")),
    ...[...paths.keys()].flatMap(({ name, type, content }, index) =>
      part(`name="${index}"; filename="${quoted(name)}"\r\ncontent-type: ${quoted(type)}`, content),
    ),
    Buffer.from(`--${boundary}--\r\n`),
  ]);
  return amended(request, { body, contentType: `multipart/form-data; boundary=${boundary}` });
}

/** As browsers write a file's name, and so that a backslash cannot take the closing quote. */
const quoted = (text: string): string => text.replace(/["\p{Cc}]/gu, encodeURIComponent).replaceAll("\\", "\\\\");
