// The services of docs/start/tutorial.md. None of them knows of the others, or of the router.
import { createServer } from "node:http";
import { buildSchema } from "graphql";
import { createHandler } from "../demo/handler.js";

const huts = [
  { id: "1", name: "Larch Hut", liftId: "a" },
  { id: "2", name: "Col Refuge", liftId: "b" },
];
const bookings = [
  { id: "10", guest: "Ida", hutId: "1" },
  { id: "11", guest: "Noor", hutId: "2" },
];
const lifts = [
  { id: "a", open: true },
  { id: "b", open: false },
];

const plain = (sdl, rootValue) => createHandler({ schema: buildSchema(sdl), rootValue });

const hutsService = plain("type Hut { id: ID! name: String liftId: ID } type Query { hut(id: ID!): Hut }", {
  hut: ({ id }) => huts.find((hut) => hut.id === id),
});

const bookingsService = plain("type Booking { id: ID! guest: String hutId: ID! } type Query { bookings: [Booking!] }", {
  bookings,
});

/** The REST API that openapi.yaml describes. */
function liftsService(request, response) {
  const lift = lifts.find(({ id }) => request.url === `/lifts/${id}`);
  response.writeHead(lift ? 200 : 404, { "content-type": "application/json", "cache-control": "public, max-age=30" });
  response.end(JSON.stringify(lift ?? { message: "There is no such lift." }));
}

createServer(hutsService).listen(4021, "127.0.0.1");
createServer(bookingsService).listen(4022, "127.0.0.1");
createServer(liftsService).listen(4023, "127.0.0.1", () => console.log("The services are on ports 4021 to 4023."));
