/** Runs a plan, and gives its locations' replies joined but not shaped: with their names on the wire, and unchecked. */
import { isRecord, printJson } from "../base/bytes.ts";
import { printError } from "./errors.ts";
import { Fault, unwrap } from "./faults.ts";
import { Link } from "./links.ts";
import { Run, type runPlan } from "./run.ts";

export const runUnshaped: typeof runPlan = (plan, variables, senders, client) =>
  new Promise((resolve, failed) => {
    const finished = ({ root, problems }: Run): void => {
      const found = new Set(problems);
      const data = printJson(joined(root, (fault) => fault.notes.map(({ problem }) => found.add(problem))));
      const errors = [...found].map((problem) => printError(problem, []));
      resolve(Buffer.from(`{"data":${data}${errors.length > 0 ? `,"errors":[${errors}]` : ""}}`, "latin1"));
    };
    new Run(plan, variables, senders, client, { finished, failed }).start();
  });

function joined(given: unknown, note: (fault: Fault) => void): unknown {
  if (given instanceof Link) return joined(given.value, note);
  if (given instanceof Fault) {
    note(given);
    return unwrap(given) === given ? null : joined(unwrap(given), note);
  }
  if (Array.isArray(given)) return given.map((item) => joined(item, note));
  if (!isRecord(given)) return given;
  const object: Record<string, unknown> = Object.create(null);
  for (const [key, member] of Object.entries(given)) {
    const value = joined(member, note);
    const parts = member instanceof Link ? Object.entries(isRecord(value) ? value : {}) : [[key, value] as const];
    for (const [wire, part] of parts) object[wire] = merged(object[wire], part);
  }
  return object;
}

/** Two locations may each bring a part of one value. */
function merged(one: unknown, other: unknown): unknown {
  if (Array.isArray(one) && Array.isArray(other)) return one.map((item, index) => merged(item, other[index]));
  if (!isRecord(one) || !isRecord(other)) return one ?? other;
  for (const [wire, part] of Object.entries(other)) one[wire] = merged(one[wire], part);
  return one;
}
