/** Types as SDL text, such as `[Book!]!`, which is how the model and plans hold them. */

export function namedTypeOf(type: string): string {
  return type.endsWith("!") || type.endsWith("]") ? type.replace(/[[\]!]/g, "") : type;
}

export const isRequired = (type: string): boolean => type.endsWith("!");

/** The type of a list's items, or undefined if this is no list. */
export function itemTypeOf(type: string): string | undefined {
  return type.startsWith("[") ? type.slice(1, type.lastIndexOf("]")) : undefined;
}
