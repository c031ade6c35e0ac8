/**
 * What only some hooks read is a getter, so that the others do not pay for it. This gives a class's getters in a form
 * for `Object.defineProperties`. On an instance they can then be spread, logged and assigned like any other member.
 */
export function lazyMembers<Instance extends object>(
  { prototype }: { readonly prototype: Instance },
  names: readonly (keyof Instance & string)[],
): PropertyDescriptorMap {
  const usual = { enumerable: true, configurable: true };
  const entries = names.map((name) => [
    name,
    {
      ...usual,
      get: Object.getOwnPropertyDescriptor(prototype, name)?.get,
      set(this: Instance, value: unknown): void {
        Object.defineProperty(this, name, { ...usual, writable: true, value });
      },
    },
  ]);
  return Object.fromEntries(entries);
}
