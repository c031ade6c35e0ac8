// The root fields of each service, over made-up data. No service can see another's.
import { setInterval } from "node:timers/promises";

const HUTS = [
  { id: "larch", name: "Larch Meadow Hut", altitude: 1480, beds: 64 },
  { id: "tarn", name: "Black Tarn Hut", altitude: 2110, beds: 38 },
  { id: "chamois", name: "Chamois Saddle Hut", altitude: 2560, beds: 26 },
  { id: "serac", name: "Refuge du Sérac", altitude: 3140, beds: 14 },
];
const hut = ({ id }) => HUTS.find((each) => each.id === id);

export const huts = {
  huts: ({ above }) => HUTS.filter(({ altitude }) => altitude > above),
  hut,
  _entities: ({ representations }) => representations.map((key) => hut(key) && { ...hut(key), __typename: "Hut" }),
};

const trailhead = (id) => ({ id, trails: () => TRAILS.filter(({ start, end }) => start.id === id || end.id === id) });
const TRAILS = [
  ["Shepherds' Way", 7.4, "WALK", "larch", "tarn"],
  ["Scree Traverse", 5.2, "MOUNTAIN", "tarn", "chamois"],
  ["Old Salt Road", 13.8, "MOUNTAIN", "larch", "chamois"],
  ["Glacier Ridge", 4.1, "ALPINE", "chamois", "serac"],
].map(([name, kilometres, grade, start, end], index) => {
  return { id: `T${index + 1}`, name, kilometres, grade, start: trailhead(start), end: trailhead(end) };
});

export const trails = {
  trails: ({ grade }) => TRAILS.filter((trail) => !grade || trail.grade === grade),
  trailheads: ({ ids }) => ids.map(trailhead),
};

const FREEZING_LEVEL = 2800;
const METRES_PER_DEGREE = 150;
const SKIES = new Map(Object.entries({ larch: "RAIN", tarn: "CLOUD", serac: "SNOW" }));

const station = ({ id }) => ({
  id,
  forecast: ({ altitude }) => ({
    celsius: Math.round((FREEZING_LEVEL - altitude) / METRES_PER_DEGREE),
    sky: SKIES.get(id) ?? "CLEAR",
  }),
});

export const weather = {
  freezingLevel: FREEZING_LEVEL,
  station,
  async *gusts() {
    const ids = [...SKIES.keys()];
    let count = 0;
    for await (const _ of setInterval(1000)) {
      yield { gusts: { hut: station({ id: ids[count++ % ids.length] }), kmh: 20 + Math.round(Math.random() * 70) } };
    }
  },
};

const review = (hutId, stars, text) => ({ hutId, stars, text, hut: () => reviewedHut(hutId) });
const REVIEWS = [
  review("larch", 4, "Easy to reach with children, and the soup is good."),
  review("tarn", 5, "A swim in the tarn, then dumplings."),
  review("tarn", 4, "The dormitory is loud. Bring earplugs."),
  review("serac", 3, "No running water, but what a sunrise."),
];

function reviewedHut(id) {
  const own = REVIEWS.filter(({ hutId }) => hutId === id);
  return { id, reviews: own, rating: own.length ? own.reduce((sum, { stars }) => sum + stars, 0) / own.length : null };
}

export const reviews = {
  reviewedHuts: ({ ids }) => ids.map(reviewedHut),
  latestReviews: ({ count }) => REVIEWS.toReversed().slice(0, count),
  addReview({ hutId, stars, text }) {
    if (stars < 1 || stars > 5) throw new Error("A review has from 1 to 5 stars.");
    REVIEWS.push(review(hutId, stars, text));
    return REVIEWS.at(-1);
  },
};

const BOOKINGS = [
  { id: "B1", hutId: "tarn", night: "2027-07-14", guests: 2 },
  { id: "B2", hutId: "serac", night: "2027-07-15", guests: 2 },
];

export const bookings = {
  bookings: () => BOOKINGS,
  book(booking) {
    BOOKINGS.push({ id: `B${BOOKINGS.length + 1}`, ...booking });
    return BOOKINGS.at(-1);
  },
};
