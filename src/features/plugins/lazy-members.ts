/**
 * What only some hooks read is a getter, so that the others do not pay for it. The function that this gives makes such
 * getters an instance's own, so that they can be spread, logged and assigned like any other member. Each takes most of
 * a microsecond.
 */
export function lazyMembers<Instance extends object>(
  { prototype }: { readonly prototype: Instance },
  names: readonly (keyof Instance & string)[],
): (instance: Instance) => void {
  const usual = { enumerable: true, configurable: true };
  const members = names.map((name) => ({
    name,
    descriptor: {
      ...usual,
      get: Object.getOwnPropertyDescriptor(prototype, name)?.get,
      set(this: Instance, value: unknown): void {
        Object.defineProperty(this, name, { ...usual, writable: true, value });
      },
    },
  }));
  return (instance) => {
    for (const { name, descriptor } of members) Object.defineProperty(instance, name, descriptor);
  };
}
