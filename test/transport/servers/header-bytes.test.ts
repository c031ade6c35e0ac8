import { once } from "node:events";
import { request } from "node:http";
import { expect, test } from "vitest";
import { toBytes } from "../../../src/base/bytes.ts";
import { startRouter } from "../../support/daemon.ts";
import { library } from "../../support/library.ts";
import { TRANSPORTS } from "../../support/transports.ts";

test.each(TRANSPORTS)("on %s, repeated headers and those that are not ASCII keep their bytes", async (transport) => {
  const [utf8, latin1] = [toBytes("name=José;"), "name=Jos\xe9;"];
  const locations = { books: { forwardHeaders: ["x-tag", "cookie", "x-name"], returnHeaders: ["set-cookie"] } };
  const { books, folder } = await library({ listen: { transport }, locations });
  books.answer = (response) =>
    response.setHeader("set-cookie", [utf8, latin1]).end(Buffer.from('{"data":{"user":null}}'));
  const { url } = await startRouter(folder);
  const repeated = ["x-tag", "a", "cookie", "a=1", "x-tag", utf8, "cookie", "b=2"];
  const headers = ["host", "router", "content-type", "application/json", "x-name", latin1, ...repeated];
  const sent = request(url, { method: "POST", headers, agent: false }).end(Buffer.from('{"query":"{ user }"}'));
  const [reply] = await once(sent, "response");
  expect(reply.resume().headers["set-cookie"]).toEqual([utf8, latin1]);
  expect(books.calls[0].headers).toMatchObject({ "x-tag": `a, ${utf8}`, cookie: "a=1; b=2", "x-name": latin1 });
});
