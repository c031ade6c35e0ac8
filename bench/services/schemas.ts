/** The benchmark's graph: a parcel carrier in four Federation locations, which every contender can join. */
const LINK =
  'extend schema @link(url: "https://specs.apollo.dev/federation/v2.3", import: ["@key", "@external", "@requires"])';

export const SCHEMAS = {
  parcels: `${LINK}
    type Query { parcel(id: ID!): Parcel  parcels(first: Int!): [Parcel!]! }
    type Parcel @key(fields: "id") {
      id: ID!  contents: String!  grams: Int!  fragile: Boolean!  status: Status!  note: String
      sender: Customer!  recipient: Customer!  scans: [Scan!]!
    }
    type Scan { at: String!  remark: String!  depot: Depot! }
    enum Status { LODGED MOVING DELIVERED }
    type Customer @key(fields: "id") { id: ID!  sent: [Parcel!]! }
    type Depot @key(fields: "code", resolvable: false) { code: String! }`,
  customers: `${LINK}
    type Query { customers(first: Int!): [Customer!]! }
    type Customer @key(fields: "id") { id: ID!  name: String!  email: String!  since: Int!  address: Address!  depot: Depot! }
    type Address { street: String!  city: String!  postcode: String! }
    type Depot @key(fields: "code", resolvable: false) { code: String! }`,
  depots: `${LINK}
    type Query { depot(code: String!): Depot }
    type Depot @key(fields: "code") { code: String!  town: String!  docks: Int!  latitude: Float!  longitude: Float! }`,
  billing: `${LINK}
    type Query { currency: String! }
    type Parcel @key(fields: "id") { id: ID!  grams: Int! @external  postage: Float! @requires(fields: "grams")  insured: Boolean! }
    type Customer @key(fields: "id") { id: ID!  balance: Float!  tariff: String! }`,
};

export type LocationName = keyof typeof SCHEMAS;

// Object.keys forgets the names.
export const LOCATIONS = Object.keys(SCHEMAS) as LocationName[];
