import { onTestFinished } from "vitest";
import { folderWith } from "./folder.ts";
import { executing, httpService } from "./service.ts";

export const BOOKS = `
  type Book { id: ID! title: String price: Int @visibility(profiles: ["staff"]) }
  type Query { book: Book echo(text: String): String repeat(count: Int!): String user: String }
  extend type Query { shelved(id: ID!): Book @stitch(key: "id") }
  type Mutation { touch: Boolean }`;

export const LOANS = `
  type Book { id: ID! lent: Boolean }
  type Query { loans(ids: [ID!]!): [Book]! @stitch(key: "id") open: Boolean }`;

export const JOIN = "{ book { title lent } }";
export const JOINED = { data: { book: { title: "Émile", lent: true } } };

/** Text in which a piece that is lost, repeated or moved shows. */
export const numbered = (count) => Array.from({ length: count }, (_, index) => index).join();

/** Two running services, and a folder with their schemas and a serger.yaml that has `settings`. */
export async function library(settings = {}, cleanUp = onTestFinished) {
  const book = { id: 1, title: "Émile", price: 9 };
  const books = await httpService(
    executing(BOOKS, {
      book,
      echo: ({ text }) => text,
      repeat: ({ count }) => numbered(count),
      user: (_, headers) => headers.authorization,
      shelved: book,
      touch: true,
    }),
    { cleanUp },
  );
  const loans = await httpService(
    executing(LOANS, { loans: ({ ids }) => ids.map((id) => ({ id, lent: true })), open: true }),
    {
      cleanUp,
    },
  );
  const config = {
    ...settings,
    locations: {
      books: { url: books.url, schema: "books.graphql", ...settings.locations?.books },
      loans: { url: loans.url, schema: "loans.graphql", ...settings.locations?.loans },
    },
  };
  const folder = folderWith({ "serger.yaml": config, "books.graphql": BOOKS, "loans.graphql": LOANS }, cleanUp);
  return { books, loans, config, folder };
}
