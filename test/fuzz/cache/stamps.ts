/**
 * Each entity, and the query root, gets a **stamp** field in each of its locations. A location ends its value with the
 * number of the reading, so the data changes with every fetch, and a reply tells where each of its parts came from.
 */
import { type GraphQLSchema, Kind, parse, print, TypeInfo, visit, visitWithTypeInfo } from "graphql";
import type { Dice } from "../dice.ts";
import { type Design, type Field, newField } from "../graph/design.ts";

const PREFIX = "stamp_";
const NUMBER = /~reading (\d+)"/g;

export const isStamp = ({ name }: Field): boolean => name.startsWith(PREFIX);

export const stamped = (value: string, reading: number): string => `${value}~reading ${reading}`;

export function addStampFields(design: Design): void {
  for (const type of design.types) {
    if (type.kind !== "entity" && type.kind !== "query") continue;
    for (const location of type.at) {
      const name = PREFIX + location.name;
      type.fields.push(newField(name, "String", type.dice.of(name), { at: new Set([location]), nonNull: [false] }));
    }
  }
}

/** The same operation, which also selects about half of the stamps that it can. */
export function selectingStamps(query: string, schema: GraphQLSchema, dice: Dice): string {
  const info = new TypeInfo(schema);
  let count = 0;
  const visitor = visitWithTypeInfo(info, {
    SelectionSet: {
      leave(node) {
        const type = info.getParentType();
        const added = Object.keys(type && "getFields" in type ? type.getFields() : {})
          .filter((name) => name.startsWith(PREFIX) && dice.of(count++).chance("selected", 0.5))
          .map((value) => ({ kind: Kind.FIELD, name: { kind: Kind.NAME, value } }));
        return { ...node, selections: [...node.selections, ...added] };
      },
    },
  });
  return print(visit(parse(query), visitor));
}

/** A reply as one server gives it, and the readings that it had. */
export function unstamped(body: Buffer): { readonly body: Buffer; readonly readings: ReadonlySet<number> } {
  const readings = new Set<number>();
  const text = body.toString().replace(NUMBER, (_, number) => {
    readings.add(Number(number));
    return '"';
  });
  return { body: Buffer.from(text), readings };
}
