const ignore = (): void => {};

/** A promise that knows whether the app ever looked at it. Its rejection never counts as unhandled. */
export class WatchedPromise<T> extends Promise<T> {
  #isRead = false;

  static override get [Symbol.species](): PromiseConstructor {
    return Promise;
  }

  static of<T>(source: PromiseLike<T>): WatchedPromise<T> {
    const watched = new WatchedPromise<T>((resolve, reject) => source.then(resolve, reject));
    watched.#peek(ignore);
    return watched;
  }

  // biome-ignore lint/suspicious/noThenProperty: this is a promise.
  override then<A = T, B = never>(
    onValue?: ((value: T) => A | PromiseLike<A>) | null,
    onError?: ((reason: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    this.#isRead = true;
    return super.then(onValue, onError);
  }

  /** Waits for the work on the app's behalf, and fails only with an error that the app has not seen. */
  join(): Promise<unknown> {
    return this.#peek((error) => {
      if (!this.#isRead) throw error;
    });
  }

  #peek(onError: (error: unknown) => void): Promise<unknown> {
    return super.then(undefined, onError);
  }
}
