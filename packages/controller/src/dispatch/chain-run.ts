import { ArgumentError, andThen, type MaybePromise } from "@millrace/support";
import { produceAnswer } from "../answers/answers.js";
import { renderImplicitly } from "../answers/implicit.js";
import { type Chain, callbackChain, type Guard, type Next, type Step } from "../chain/callbacks.js";
import type { ActionContext, Answer } from "../request/action-context.js";
import { WatchedPromise } from "../request/watched-promise.js";

type AroundStep = Extract<Step, { kind: "around" }>;
type PlainStep = Step & { readonly run: Guard };

/** One request's way through its callbacks, its action and its rendering. No promise is made unless something waits. */
export class ChainRun {
  readonly context: ActionContext;
  readonly #chain: Chain;
  #skipsAfterActions = false;
  #produced: Answer | undefined = undefined;

  constructor(context: ActionContext) {
    this.context = context;
    this.#chain = callbackChain.for(context.actionDefinition);
  }

  /** Runs the steps from `start`, then the action. After and around steps enclose all that was declared after them. */
  from(start: number): MaybePromise<void> {
    const { context } = this;
    const { steps } = this.#chain;
    for (let index = start; index < steps.length; index++) {
      const step = steps[index]!;
      if (step.kind === "after") return andThen(this.from(index + 1), () => this.#runAfter(step));
      if (!this.#applies(step)) continue;
      if (step.kind === "around") return this.#runAround(step, index);
      if (step.kind === "wrapper") {
        const result = step.run(context, () => this.from(index + 1));
        return andThen(result, () => this.#finishAnswer(index));
      }
      const waiting = context.completionOf(step.run(context));
      if (waiting) return waiting.then(() => this.#goOnAfter(step, index));
      if (context.isPerformed) return this.#goOnAfter(step, index);
    }
    const waiting = context.completionOf(context.actionDefinition.method?.call(context.controller));
    return waiting ? waiting.then(() => this.#finishAction()) : this.#finishAction();
  }

  /** Leaves the chain, and renders what a halting callback or an error's handler has recorded. */
  halt(): MaybePromise<void> {
    this.#skipsAfterActions = true;
    return this.#finishAnswer(0);
  }

  #applies(step: Step): boolean {
    return step.applies === undefined || step.applies(this.context.controller);
  }

  #goOnAfter(step: Step, index: number): MaybePromise<void> {
    if (!this.context.isPerformed) return this.from(index + 1);
    this.context.logger.debug({ callback: step.name }, "A callback answered the request, so the action did not run");
    return this.halt();
  }

  #finishAction(): MaybePromise<void> {
    const { context } = this;
    for (const hooks of context.hooks) hooks.actionReturned?.();
    if (!context.isPerformed) renderImplicitly(context);
    return this.#finishAnswer(this.#chain.steps.length);
  }

  #runAfter(step: PlainStep): MaybePromise<void> {
    if (this.#skipsAfterActions || this.context.answer?.isStreamed || !this.#applies(step)) return;
    return andThen(this.context.completionOf(step.run(this.context)), () => this.#finishAnswer(0));
  }

  async #runAround(step: AroundStep, index: number): Promise<void> {
    let inner: WatchedPromise<void> | undefined;
    let isOpen = true;
    const next: Next = () => {
      if (!isOpen) {
        throw new ArgumentError(
          `The around action ${step.name} called next() twice, or after it had returned. Await next() once, inside it.`,
        );
      }
      isOpen = false;
      inner = WatchedPromise.of((async () => this.#goOnAfter(step, index))());
      return inner;
    };
    try {
      await step.run(this.context.controller, next);
    } finally {
      isOpen = false;
      await inner?.join();
    }
    await this.context.completionOf(undefined);
    return this.#finishAnswer(index);
  }

  #runInTurn(steps: readonly PlainStep[], start = 0): MaybePromise<void> {
    for (let index = start; index < steps.length; index++) {
      const step = steps[index]!;
      const waiting = this.#applies(step) ? this.context.completionOf(step.run(this.context)) : undefined;
      if (waiting) return waiting.then(() => this.#runInTurn(steps, index + 1));
    }
  }

  /** Renders what was recorded, if that is still to do. `depth` counts the steps that enclose this point. */
  #finishAnswer(depth: number): MaybePromise<void> {
    const { answer } = this.context;
    if (answer?.produce === undefined || answer === this.#produced) return;
    if (!answer.isStreamed) return this.#produce(answer);
    // A stream's headers leave first, so the after actions around it cannot wait for its end.
    const enclosing = this.#chain.steps.slice(0, this.#skipsAfterActions ? 0 : depth);
    const early = enclosing.filter(({ kind }) => kind === "after").reverse();
    if (answer.isTemplate) early.push(...this.#chain.streamingSteps);
    this.#skipsAfterActions = true;
    return andThen(this.#runInTurn(early as PlainStep[]), () => this.#produce(answer));
  }

  #produce(answer: Answer): MaybePromise<void> {
    this.#produced = answer;
    return produceAnswer(this.context, answer);
  }
}
