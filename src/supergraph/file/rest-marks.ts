/** The marks of a REST location. Their arguments are the members of `RestService` and of `Connector`. */
import type { Connector, RestService } from "../connectors/connector.ts";

const CALL =
  "headers: [serger__Header!], path: String, queryParams: String, isSuccess: String, message: String, extensions: String";

/** `connector` uses the types of `rest`, which no file that has it lacks. */
export const REST_MARKS = {
  rest: `directive @serger__rest(in: String!, version: Int!, sources: [serger__Source!]!, inputs: [serger__InputObject!]!)
  repeatable on SCHEMA
input serger__Source {
  name: String!, baseURL: String!,
  ${CALL}
}
input serger__Header { name: String!, from: String, value: String }
input serger__InputObject { name: String!, fields: [serger__Input!]! }
input serger__Input { name: String!, type: String!, default: String }`,
  connector: `directive @serger__connector(
  in: String!, coordinate: String!, field: String, root: String, nonNull: Boolean, arguments: [serger__Input!],
  resolver: String, batch: serger__Batch, source: String!, method: String!, url: String!, body: String, selection: String!,
  ${CALL}
) repeatable on SCHEMA
input serger__Batch { key: String!, maxSize: Int }`,
  gives: "directive @serger__gives(in: String!, path: [String!]!, fields: String!) repeatable on OBJECT | INTERFACE",
};

export interface RestMarks {
  rest: { in: string } & Omit<RestService, "connectors">;
  connector: { in: string } & Connector;
  gives: { in: string; path: readonly string[]; fields: string };
}
