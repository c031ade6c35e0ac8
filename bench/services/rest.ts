/** The location `customers` as a REST service. Like most, it gives whole records, whatever the router needs of them. */
import { ROOT } from "./data.ts";

const SELECTION = "id name email since address { street city postcode } depot: { code: depot_code }";

export const REST_SCHEMA = `extend schema
  @link(url: "https://specs.apollo.dev/federation/v2.12", import: ["@key"])
  @link(url: "https://specs.apollo.dev/connect/v0.3", import: ["@source", "@connect"])
  @source(name: "api", http: { baseURL: "http://127.0.0.1" })
  type Query {
    customers(first: Int!): [Customer!]!
      @connect(source: "api", http: { GET: "/customers?first={$args.first}" }, selection: "$.items { ${SELECTION} }")
  }
  type Customer @key(fields: "id")
    @connect(source: "api", http: { GET: "/customers", queryParams: "id: $batch.id" }, selection: "$.items { ${SELECTION} }") {
    id: ID!  name: String!  email: String!  since: Int!  address: Address!  depot: Depot!
  }
  type Address { street: String!  city: String!  postcode: String! }
  type Depot @key(fields: "code", resolvable: false) { code: String! }`;

/** The reply to `GET /customers?first=10` or `GET /customers?id=c1&id=c2`. */
export function answerRest(url: string): object {
  const query = new URLSearchParams(url.split("?")[1]);
  const representations = query.getAll("id").map((id) => ({ __typename: "Customer", id }));
  const customers = query.has("id")
    ? ROOT._entities({ representations })
    : ROOT.customers({ first: query.get("first") });
  const items = customers.map(({ id, name, email, since, address, depot }) => {
    return { id, name, email, since, address, depot_code: typeof depot === "function" ? depot().code : null };
  });
  return { items };
}
