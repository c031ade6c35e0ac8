import { expect, test } from "vitest";
import { composed } from "../support/compose.ts";

const sdl = `type Jar { id: ID! price: Int } enum Size { BIG } input Near { km: Int }
  type Query { jar(size: Size, near: Near): Jar }`;
const HIDDEN = "@visibility(profiles: [])";

function missing(...overlays) {
  const found = composed({ shop: { sdl, overlays } }).diagnostics;
  return found.flatMap(({ code, severity, coordinate }) =>
    code === "OVERLAY_TARGET_MISSING" ? `${severity} ${coordinate}` : [],
  );
}

test.each([
  [`extend type Jar { prize: Int ${HIDDEN} }`, "error Jar.prize"],
  [`type Jar { prize: Int @authenticated }`, "error Jar.prize"],
  [`extend type Jar { prize: Int @deprecated }`, "error Jar.prize"],
  [`extend type Jra { price: Int ${HIDDEN} }`, "error Jra.price"],
  [`extend type Jra @authenticated`, "error Jra"],
  [`extend enum Size { BGI ${HIDDEN} }`, "error Size.BGI"],
  [`extend input Near { kn: Int ${HIDDEN} }`, "error Near.kn"],
  [`extend type Query { jra(size: Size ${HIDDEN}): Jar }`, "error Query.jra(size:)"],
  [`extend type Query { byId(id: ID!): Jar @stitch(key: "id") ${HIDDEN} }`, "error Query.byId"],
  [`extend type Query { byId(id: ID!): Jar @stitch(key: "id") }`, "warning Query.byId"],
  [`type Subscription { sold: Jar @authenticated }`, "warning Subscription.sold"],
])("the overlay %s gives: %s", (overlay, expected) => {
  expect(missing(overlay)).toEqual([expected]);
});

test("an overlay may mark what the service has, what another overlay adds, and a relation", () => {
  expect(missing(`extend type Jar @authenticated { price: Int ${HIDDEN} }`)).toEqual([]);
  expect(missing("extend type Jar { grams: Int }", `extend type Jar { grams: Int ${HIDDEN} }`)).toEqual([]);
  expect(missing(`extend type Jar { twin: Jar @relation(field: "id") ${HIDDEN} }`)).toEqual([]);
});

test("the message leads to the right name", () => {
  const { diagnostics } = composed({ shop: { sdl, overlays: [`extend type Jar { prize: Int ${HIDDEN} }`] } });
  expect(diagnostics).toMatchObject([
    { message: expect.stringContaining("Did you mean Jar.price?"), sites: [{ file: "overlay-1.graphql", line: 1 }] },
  ]);
});
