import { expect, test } from "vitest";
import { toBytes } from "../../../src/base/bytes.ts";
import { resultOf } from "../../../src/contracts/result.ts";
import { acceptedBy } from "../../../src/transport/http/media-types.ts";
import { pendingParts } from "../../../src/transport/http/pending-parts.ts";
import { graphOf } from "../../support/graph.ts";

const { graph } = graphOf({
  fleet: {
    sdl: `type Boat { id: ID! } type Query { boats: [Boat] boat(id: ID!): Boat @stitch(key: "id") }`,
    root: { boats: [{ id: "1" }, { id: "2" }] },
  },
  quay: {
    sdl: `type Boat { id: ID! dues: Int! note: String next: Boat } type Query { moored(id: ID!): Boat @stitch(key: "id") }`,
    root: {
      moored: ({ id }) => ({ dues: id === "2" ? new Error("unpaid") : 7, note: new Error("lost"), next: { id: "9" } }),
    },
  },
});

async function partsOf(query) {
  const first = await graph.execute({ query: toBytes(query), parts: true });
  const rewrite = pendingParts();
  const parts = [JSON.parse(rewrite(first))];
  for await (const part of first.rest) parts.push(JSON.parse(rewrite(part)));
  return parts;
}

test("each fragment is announced, and is completed with its data or with the error that nulled it", async () => {
  expect(await partsOf('{ boats { id ... @defer(label: "é") { dues } } }')).toEqual([
    {
      data: { boats: [{ id: "1" }, { id: "2" }] },
      pending: [
        { id: "0", path: ["boats", 0], label: "é" },
        { id: "1", path: ["boats", 1], label: "é" },
      ],
      hasNext: true,
    },
    {
      incremental: [{ id: "0", data: { dues: 7 } }],
      completed: [
        { id: "0" },
        { id: "1", errors: [expect.objectContaining({ message: "unpaid", path: ["boats", 1, "dues"] })] },
      ],
      hasNext: false,
    },
  ]);
});

test("a fragment within another is announced with the data that it lies in, and errors go beside data", async () => {
  const [, outer, inner] = await partsOf("{ boats { ... @defer { note next { ... @defer { id } } } } }");
  expect(outer.incremental[0]).toMatchObject({
    id: "0",
    data: { note: null, next: {} },
    errors: [{ message: "lost" }],
  });
  expect(outer.pending).toEqual([0, 1].map((index) => ({ id: `${index + 2}`, path: ["boats", index, "next"] })));
  expect(inner).toMatchObject({ completed: [{ id: "2" }, { id: "3" }], hasNext: false });
});

test("a reply that ends early fails every fragment that is still pending", () => {
  const rewrite = pendingParts();
  const pending = [0, 1].map((index) => ({ path: [index], label: undefined }));
  rewrite(resultOf(Buffer.from('{"data":{},"hasNext":true}'), 0, true, pending));
  const last = resultOf(Buffer.from('{"errors":[{"message":"No room."}],"extensions":{"n":1.50},"hasNext":false}'), 1);
  expect(String(rewrite(last))).toMatch(
    /^{"extensions":{"n":1.50},"completed":\[{"id":"0","errors":\[{"message":"No room."}\]},{"id":"1",.*NOT_DELIVERED/,
  );
});

test.each([
  ["multipart/mixed;incrementalSpec=v0.2, multipart/mixed;deferSpec=20220824", "incrementalSpec=v0.2"],
  ['multipart/mixed; incrementalSpec="v0.2";q=0.5, multipart/mixed', "deferSpec=20220824"],
])("a client that accepts %s gets %s", (accept, format) => {
  expect(acceptedBy(accept).parts.headers[1]).toContain(format);
});
