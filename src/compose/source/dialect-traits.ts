/** What shared rules and merging may ask of a location's dialect. */
import type { DialectName } from "../input.ts";

export interface DialectTraits {
  readonly name: DialectName;
  /** Whether its locations may give one field different types, of which one is an interface or union over the rest. */
  readonly mergesToSupertype?: boolean;
  /** Whether its locations may disagree on the arguments of a hidden field, and on which hidden input fields exist. */
  readonly hiddenInputsMayDiffer?: boolean;
  /** Whether a non-null input field must be accessible even if it has a default. */
  readonly showsNonNullInputFields?: boolean;
  /** Whether a default or a directive's argument must fit its type exactly. Else `loose-values.ts` says what passes. */
  readonly hasExactValues?: boolean;
  /** Whether its locations need declare nothing to share a type, so that they may do so by chance. */
  readonly sharesByNameAlone?: boolean;
  /** Whether a root field that several locations have goes to the last that speaks it. Else the planner chooses. */
  readonly lastServesRootField?: boolean;
}
