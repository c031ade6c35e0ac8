/**
 * Decides among the answers of alternatives: locations that are all asked for one field, since each knows other objects.
 * Many a service raises an error for an id that is not its own, so errors count only where nobody has the object.
 */
import { type AttachedError, ErrorValue, type ReplyValue, unwrap } from "../contracts/reply-value.ts";
import { attachValue, emptyObject, isEntity, isList, itemsOf, listOf } from "./values.ts";

export interface Answer {
  readonly location: string;
  readonly value: ReplyValue;
}

/**
 * The objects, each linked under its location's name to one that stands in their place, of which the shaper writes the
 * first. Lists are decided item by item, among those that are as long as the first one with items.
 */
export function firstFound(answers: readonly Answer[]): ReplyValue {
  const hasObject = ({ value }: Answer): boolean => isEntity(unwrap(value));
  if (answers.some(hasObject)) {
    const found = emptyObject();
    for (const { location, value } of answers.filter(hasObject)) attachValue(found, [location], value ?? null);
    const others = errorsOf(answers.filter((answer) => !hasObject(answer)));
    return others.length > 0 ? new ErrorValue(others.map(overruled), false, found) : found;
  }
  const lists = answers.map(({ value }) => unwrap(value)).map((value) => (isList(value) ? itemsOf(value) : undefined));
  const leading = lists.find((items) => items?.length) ?? lists.find(Boolean);
  if (!leading) return notFound(answers);
  const itemsAt = (index: number): Answer[] =>
    answers.map(({ location, value }, number) => {
      const items = lists[number];
      if (items) return { location, value: items.length === leading.length ? items[index] : null };
      return { location, value: value instanceof ErrorValue ? value.lossOf(index) : null };
    });
  return listOf(leading.map((_, index) => firstFound(itemsAt(index))));
}

function notFound(answers: readonly Answer[]): ReplyValue {
  const errors = errorsOf(answers);
  if (errors.length === 0) {
    // What is neither null nor an object is left for the shaper to report.
    const odd = answers.find(({ value }) => value !== null);
    return odd ? odd.value : null;
  }
  // An error at one of the object's fields comes from a location that has the object.
  const isWithin = ({ rest }: AttachedError): boolean => rest.some((key) => typeof key === "string");
  const known = errors.some(isWithin);
  return new ErrorValue(known ? errors.map((error) => (isWithin(error) ? error : overruled(error))) : errors, false);
}

const errorsOf = (answers: readonly Answer[]): AttachedError[] =>
  answers.flatMap(({ value }) => (value instanceof ErrorValue ? value.attached : []));

const overruled = ({ error }: AttachedError): AttachedError => ({ error, rest: [], overruled: true });
