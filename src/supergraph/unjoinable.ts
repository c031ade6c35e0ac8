/** A location's members of an interface are objects, so the model cannot say that one is an interface object. */
import { isInterfaceType } from "graphql";
import type { Supergraph } from "./model.ts";
import { namedTypeOf } from "./type-text.ts";

/** A field that could return an interface object as another interface, and so as a type that the router cannot join. */
export interface Unjoinable {
  readonly location: string;
  readonly coordinate: string;
  readonly object: string;
  readonly returned: string;
}

/** For a supergraph that was loaded, whose composer may have said nothing. */
export function* unjoinableFields({ schema, locations }: Supergraph): Iterable<Unjoinable> {
  for (const { name: location, types } of locations.values()) {
    for (const { type: object, kind } of types.values()) {
      const merged = kind === "interfaceObject" && schema.getType(object);
      if (!isInterfaceType(merged)) continue;
      const above = merged.getInterfaces().filter(({ name }) => types.get(name)?.kind === "interface");
      for (const { type, fields } of above.length > 0 ? types.values() : []) {
        for (const [name, field] of fields) {
          const returned = namedTypeOf(field.type);
          if (field.external || !above.some((face) => face.name === returned)) continue;
          yield { location, coordinate: `${type}.${name}`, object, returned };
        }
      }
    }
  }
}

export function unjoinableWarning({ coordinate, object, returned }: Omit<Unjoinable, "location">) {
  return {
    code: "UNSUPPORTED_FEATURE",
    severity: "warning",
    message: `${coordinate} could return the @interfaceObject ${object} as a ${returned}, which serger cannot join. Return it from a field of type ${object}.`,
    coordinate,
  } as const;
}
