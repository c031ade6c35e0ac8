import { expect, test } from "vitest";
import { apiOf } from "../support/compose.ts";

const LINK = `extend schema @link(url: "https://specs.apollo.dev/federation/v2.9", import: ["@key"])`;
const SPELLINGS = {
  stitch: (field) =>
    `type Kiln { id: ID! ${field}: Int } type Query { ${field}Kiln: Kiln ${field}(id: ID!): Kiln @stitch(key: "id") @visibility(profiles: []) }`,
  bramble: (field) =>
    `type Kiln @boundary { id: ID! ${field}: Int } type Query { ${field}Kiln: Kiln kiln(id: ID!): Kiln @boundary }`,
  federation: (field) =>
    `${LINK} type Kiln @key(fields: "id") { id: ID! ${field}: Int } type Query { ${field}Kiln: Kiln }`,
  composite: (field) =>
    `type Kiln @key(fields: "id") { id: ID! ${field}: Int } type Query { ${field}Kiln: Kiln kiln(id: ID!): Kiln @lookup @internal }`,
};
const DIALECTS = Object.keys(SPELLINGS);

test.each(DIALECTS.flatMap((one) => DIALECTS.map((other) => [one, other])))(
  "clients see the same graph over %s and %s",
  (one, other) => {
    expect(apiOf({ heat: SPELLINGS[one]("heat"), load: SPELLINGS[other]("load") })).toBe(
      "type Kiln { id: ID! heat: Int load: Int } type Query { heatKiln: Kiln loadKiln: Kiln }",
    );
  },
);
