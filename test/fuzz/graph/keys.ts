/** The keys that an entity may have, and their values. */
import { Dice } from "../dice.ts";
import { exact } from "../exact-json.ts";
import type { Key, Leaf, Type } from "./design.ts";

export const OBJECTS_PER_ENTITY = 4;

function key(name: Key["name"], selection: string, leaves: Record<string, Leaf>): Key {
  const parts = Object.entries(leaves).map(([path, type]) => ({
    path: path.split("."),
    name: path.replace(/.*\./, ""),
    type,
  }));
  return { name, dice: new Dice(0).of(name), selection, leaves: parts };
}

export const ID = key("id", "id", { id: "ID" });
export const MORE_KEYS = [
  key("code", "code", { code: "String" }),
  key("serial", "serial", { serial: "Big" }),
  key("pair", "shelf slot", { shelf: "Int", slot: "String" }),
  key("spot", "spot { zone row }", { "spot.zone": "String", "spot.row": "Int" }),
];

/** Only `id` differs between types, no part of a compound key is unique, and all serials are the same double. */
export function keyValue(leaf: string, type: Type, index: number): string | number {
  switch (leaf) {
    case "id":
      return `${type.name}-${index}`;
    case "code":
      return `${["é", '"', "\\", "🦔"][index % 4]}${index}`;
    case "serial":
      return exact(`900719925474099300${index}`);
    case "shelf":
    case "row":
      return index % 2;
    default:
      return index < 2 ? "north" : "süd";
  }
}
