/** The routers of the race, by their names in flags and results. */
export const CONTENDERS = {
  serger: "serger",
  "hive-router": "Hive Router",
  grafbase: "Grafbase",
  "hive-rust": "Hive Gateway, Rust planner",
  hive: "Hive Gateway",
  apollo: "Apollo Gateway",
};

export type Contender = keyof typeof CONTENDERS;

// Object.keys forgets the names.
export const CONTENDER_NAMES = Object.keys(CONTENDERS) as Contender[];
