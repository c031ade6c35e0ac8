/** How long a connection to a location is kept. Times are in milliseconds. */
export interface KeepAlive {
  /** With no fetch on it. */
  readonly idle: number;
  /** However busy it is, or 0 for no limit. Only a new connection finds new pods, or a name's new address. */
  readonly lifetime: number;
}

/** Up to a fifth early, so that connections which were opened together are not all replaced together. */
export function atEndOfLife(lifetime: number, retire: () => void): NodeJS.Timeout | undefined {
  return lifetime > 0 ? setTimeout(retire, lifetime * (1 - Math.random() / 5)).unref() : undefined;
}
