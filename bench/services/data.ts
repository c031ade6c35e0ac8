/** The carrier's records, made from their numbers. Each has the fields of all locations, for graphql-js to read. */
const CUSTOMERS = 400;
const DEPOTS = 30;
const NAMES = [
  "Alder",
  "Birch",
  "Châtaigne",
  "Douglas",
  "Elm",
  "Föhre",
  "Ginkgo",
  "Hazel",
  "Ironwood",
  "Juniper",
  "Keyaki 欅",
];
const TOWNS = ["Aalborg", "Bergen", "Córdoba", "Dundee", "Espoo", "Faro", "Graz"];
const CONTENTS = [
  "Two paperback books",
  "A cast-iron pan with its lid",
  "Spare parts for a bicycle",
  "Seeds and bulbs",
];
const REMARKS = ["Accepted at the counter", "Sorted for the night line", "Loaded for delivery"];

type Row = Record<string, unknown>;

const cycle = (options: readonly string[], number: number): string | undefined => options[number % options.length];
const times = <T>(length: number, make: (index: number) => T): T[] => Array.from({ length }, (_, index) => make(index));
const numberIn = (key: unknown): number => Number(String(key).slice(1));
const postage = (grams: number): number => 3.5 + Math.ceil(grams / 250) / 4;

function parcel(number: number): Row {
  const grams = 120 + ((number * 731) % 9000);
  return {
    id: `p${number}`,
    contents: cycle(CONTENTS, number),
    grams,
    fragile: number % 5 === 0,
    status: cycle(["LODGED", "MOVING", "DELIVERED"], number),
    note: number % 3 === 0 ? null : `Leave it with the neighbour at number ${number % 90}, and ring twice`,
    sender: () => customer(number % CUSTOMERS),
    recipient: () => customer((number * 7 + 3) % CUSTOMERS),
    scans: () =>
      times(3, (scan) => ({
        at: new Date(Date.UTC(2025, 0, 1 + scan, 0, number)).toISOString(),
        remark: cycle(REMARKS, scan),
        depot: () => depot((number + scan * 11) % DEPOTS),
      })),
    postage: postage(grams),
    insured: number % 4 === 0,
  };
}

function customer(number: number): Row {
  return {
    id: `c${number}`,
    name: `${cycle(NAMES, number)} Trading ${number}`,
    email: `post${number}@example.com`,
    since: 1995 + (number % 30),
    address: {
      street: `${number + 1} Quay Street`,
      city: cycle(TOWNS, number),
      postcode: String(10_000 + number * 37),
    },
    depot: () => depot(number % DEPOTS),
    sent: () => times(5, (index) => parcel(number + index * CUSTOMERS)),
    balance: (number % 97) * 1.25,
    tariff: cycle(["standard", "business", "charity"], number),
  };
}

function depot(number: number): Row {
  return {
    code: `d${number}`,
    town: cycle(TOWNS, number),
    docks: 2 + number,
    latitude: 40 + number / 2,
    longitude: number / 4,
  };
}

function entity(representation: Row): Row {
  const { __typename, id, code, grams } = representation;
  if (__typename === "Depot") return { __typename, ...depot(numberIn(code)) };
  if (__typename === "Customer") return { __typename, ...customer(numberIn(id)) };
  // From what the router sent, so that one which skips the requirement gives a wrong answer.
  return { __typename, ...parcel(numberIn(id)), postage: postage(Number(grams)) };
}

export const ROOT = {
  parcel: ({ id }: Row) => parcel(numberIn(id)),
  parcels: ({ first }: Row) => times(Number(first), parcel),
  customers: ({ first }: Row) => times(Number(first), customer),
  depot: ({ code }: Row) => depot(numberIn(code)),
  currency: "EUR",
  _entities: ({ representations }: { representations: Row[] }) => representations.map(entity),
};
