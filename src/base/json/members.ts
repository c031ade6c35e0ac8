/** Changes some members of a JSON object. The others keep their bytes, so long numbers keep their digits. */
import type { Bytes } from "../bytes.ts";
import type { JsonMembers } from "./json-value.ts";
import { scanJson } from "./scan.ts";

/** For a body that the router wrote. */
export function membersOf(body: Buffer): JsonMembers {
  const members = scanJson(body)?.members();
  if (!members) throw new TypeError("The result is no JSON object, or is nested too deeply.");
  return members;
}

/** `changes` has the JSON of the members that are replaced or added. */
export function withMembers(members: JsonMembers, changes: ReadonlyMap<Bytes, Bytes>): Bytes {
  const names = new Set([...members.keys(), ...changes.keys()]);
  const each = Array.from(names, (name) => `${JSON.stringify(name)}:${changes.get(name) ?? members.get(name)?.json()}`);
  return `{${each.join()}}`;
}

const NO_MEMBERS: JsonMembers = new Map();

/** Adds members to a result's `extensions`. */
export function withExtensions(body: Buffer, added: ReadonlyMap<Bytes, Bytes>): Buffer {
  const members = membersOf(body);
  const extensions = withMembers(members.get("extensions")?.members() ?? NO_MEMBERS, added);
  return Buffer.from(withMembers(members, new Map([["extensions", extensions]])), "latin1");
}
