import { ArgumentError, type Duration, toMilliseconds } from "@millrace/support";

/** How long an entry is fresh, and how much longer it may be served stale, in milliseconds. */
export interface Lifetime {
  readonly fresh: number | undefined;
  readonly stale: number | undefined;
}

export interface LifetimeOptions {
  expiresIn?: Duration | undefined;
  staleWhileRevalidate?: Duration | undefined;
}

export function optionalMilliseconds(duration: Duration | undefined, option: string): number | undefined {
  return duration === undefined ? undefined : toMilliseconds(duration, option);
}

/** `owner` names the call in errors. */
export function lifetimeOf({ expiresIn, staleWhileRevalidate }: LifetimeOptions, owner: string): Lifetime {
  if (staleWhileRevalidate !== undefined && expiresIn === undefined) {
    throw new ArgumentError(`${owner} needs expiresIn beside staleWhileRevalidate, to say when an entry goes stale.`);
  }
  return {
    fresh: optionalMilliseconds(expiresIn, `${owner}'s expiresIn`),
    stale: optionalMilliseconds(staleWhileRevalidate, `${owner}'s staleWhileRevalidate`),
  };
}
