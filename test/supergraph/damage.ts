import fc from "fast-check";

/** The text with a few tokens or lines lost, doubled or swapped, as by a bad merge or a careless edit. */
export function damage(text) {
  const edit = fc.record({
    unit: fc.constantFrom(/(\w+)/, /(\n)/, /([^\w\s])/),
    how: fc.constantFrom("drop", "double", "replace"),
    at: fc.noBias(fc.nat(100_000)),
    from: fc.noBias(fc.nat(100_000)),
  });
  const apply = (current, { unit, how, at, from }) => {
    const parts = current.split(unit);
    const index = at % parts.length;
    const other = parts[(from - (from % 2) + (index % 2)) % parts.length];
    parts[index] = { drop: "", double: `${parts[index]} ${parts[index]}`, replace: other }[how];
    return parts.join("");
  };
  return fc.array(edit, { minLength: 1, maxLength: 2 }).map((edits) => edits.reduce(apply, text));
}
