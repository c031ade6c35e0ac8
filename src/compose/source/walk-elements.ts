type ByName<Element> = ReadonlyMap<string, Element>;

type WithArguments<Element> = Element & { readonly arguments: ByName<Element> };

type WithMembers<Element> = Element & {
  readonly fields: ByName<WithArguments<Element>>;
  readonly inputFields: ByName<Element>;
  readonly values: ByName<Element>;
};

/** One location's schema and the merged one have this same layout. */
interface ElementTree<Element> {
  readonly types: ByName<WithMembers<Element>>;
  readonly directives: ByName<WithArguments<Element>>;
}

/** Each comes before those below it. */
export function* walkElements<Element>({ types, directives }: ElementTree<Element>): Iterable<Element> {
  for (const type of types.values()) {
    yield type;
    for (const field of type.fields.values()) {
      yield field;
      if (field.arguments.size > 0) yield* field.arguments.values();
    }
    yield* type.inputFields.values();
    yield* type.values.values();
  }
  for (const directive of directives.values()) {
    yield directive;
    yield* directive.arguments.values();
  }
}
