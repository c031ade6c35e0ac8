// A REST service over made-up data: GET /v1/lifts, and GET /v1/lifts?hut=larch&hut=serac for those of some huts.

const LIFTS = [
  { name: "Meadow Gondola", hut_id: "larch", ride: { minutes: 9 }, state: "open" },
  { name: "Glacier Cable Car", hut_id: "serac", ride: { minutes: 17 }, state: "closed" },
];

export function serveLifts(request, response) {
  const [path, query] = request.url.split("?");
  const huts = new URLSearchParams(query).getAll("hut");
  const lifts = LIFTS.filter((lift) => huts.length === 0 || huts.includes(lift.hut_id));
  const [status, reply] = path === "/v1/lifts" ? [200, { lifts }] : [404, { error: "There is only /v1/lifts." }];
  response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(reply));
}
