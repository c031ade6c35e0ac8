import { type DiagnosticInit, locationsOf } from "../diagnostic.ts";
import type { DialectScope } from "../dialect.ts";
import { lacking } from "../source/groups.ts";
import { sitesOf } from "../source/source-schema.ts";

/** An enum has the same values everywhere, but for hidden ones. Composite Schemas, "Enum Values Mismatch". */
export function* enumValuesMismatch({ own }: DialectScope): Iterable<DiagnosticInit> {
  for (const type of own.types.values()) {
    for (const value of type.values.values()) {
      const without = lacking(type, value).filter((part) => part.kind === "enum");
      if (without.length === 0 || value.parts.some((part) => part.inaccessible)) continue;
      const [having, missing] = [value.parts, without].map(locationsOf);
      yield {
        code: "ENUM_VALUES_MISMATCH",
        message: `${value.coordinate} is in ${having}, but not in ${missing}. Add it there, or mark it @inaccessible until every location has it.`,
        coordinate: value.coordinate,
        sites: sitesOf([...value.parts, ...without]),
      };
    }
  }
}
