/** A request or an operation, on which stages keep what is theirs. */
export interface HasState {
  state: Map<object, unknown> | undefined;
}

/** A stage's own typed entry in that state. */
export class StateKey<Value> {
  get(holder: HasState): Value | undefined {
    // Only `set` writes under this key.
    return holder.state?.get(this) as Value | undefined;
  }

  set(holder: HasState, value: Value): Value {
    holder.state ??= new Map();
    holder.state.set(this, value);
    return value;
  }
}
