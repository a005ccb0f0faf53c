import { ArgumentError, andThen, type MaybePromise } from "@millrace/support";
import type { Exchange } from "../exchange.js";
import { WatchedPromise } from "../promises/watched-promise.js";
import { produceAnswer } from "../rendering/answers.js";
import { renderImplicitly } from "../rendering/implicit.js";
import type { Guard, Next, Step } from "./callbacks.js";

type AroundStep = Extract<Step, { kind: "around" }>;
type PlainStep = Step & { readonly run: Guard };

const applies = (step: Step, exchange: Exchange): boolean =>
  step.applies === undefined || step.applies(exchange.controller);

/**
 * Runs the steps from `start`, then the action and its rendering. After and around steps enclose all that
 * was declared after them. No promise is made unless something waits.
 */
export function runChain(exchange: Exchange, start = 0): MaybePromise<void> {
  const { steps, method } = exchange.actionPlan;
  for (let index = start; index < steps.length; index++) {
    const step = steps[index]!;
    if (step.kind === "after") {
      return andThen(runChain(exchange, index + 1), () => runAfter(exchange, step));
    }
    if (!applies(step, exchange)) continue;
    if (step.kind === "around") return runAround(exchange, step, index);
    if (step.kind === "wrapper") {
      const result = step.run(exchange, () => runChain(exchange, index + 1));
      return andThen(result, () => finishAnswer(exchange, index));
    }
    const waiting = exchange.completionOf(step.run(exchange));
    if (waiting)
      return waiting.then(() => (exchange.isPerformed ? halt(exchange, step) : runChain(exchange, index + 1)));
    if (exchange.isPerformed) return halt(exchange, step);
  }
  const waiting = exchange.completionOf(method?.call(exchange.controller));
  return waiting ? waiting.then(() => finishAction(exchange)) : finishAction(exchange);
}

function finishAction(exchange: Exchange): MaybePromise<void> {
  exchange.onActionEnd?.();
  if (!exchange.isPerformed) renderImplicitly(exchange);
  return finishAnswer(exchange, exchange.actionPlan.steps.length);
}

function halt(exchange: Exchange, step: Step): MaybePromise<void> {
  exchange.logger.debug({ callback: step.name }, "A callback answered the request, so the action did not run");
  exchange.skipsAfterActions = true;
  return finishAnswer(exchange, 0);
}

function runAfter(exchange: Exchange, step: PlainStep): MaybePromise<void> {
  if (exchange.skipsAfterActions || !applies(step, exchange)) return;
  return andThen(exchange.completionOf(step.run(exchange)), () => finishAnswer(exchange, 0));
}

async function runAround(exchange: Exchange, step: AroundStep, index: number): Promise<void> {
  let inner: WatchedPromise<void> | undefined;
  let isOpen = true;
  const runInner = async (): Promise<void> =>
    exchange.isPerformed ? halt(exchange, step) : runChain(exchange, index + 1);
  const next: Next = () => {
    if (!isOpen) {
      throw new ArgumentError(
        `The around action ${step.name} called next() twice, or after it had returned. Await next() once, inside it.`,
      );
    }
    isOpen = false;
    inner = WatchedPromise.of(runInner());
    return inner;
  };
  try {
    await step.run(exchange.controller, next);
  } finally {
    isOpen = false;
    await inner?.join();
  }
  await exchange.completionOf(undefined);
  return finishAnswer(exchange, index);
}

function runInTurn(exchange: Exchange, steps: readonly PlainStep[], start = 0): MaybePromise<void> {
  for (let index = start; index < steps.length; index++) {
    const step = steps[index]!;
    const waiting = applies(step, exchange) ? exchange.completionOf(step.run(exchange)) : undefined;
    if (waiting) return waiting.then(() => runInTurn(exchange, steps, index + 1));
  }
}

/** A stream's headers leave first, so the after actions among the `depth` steps around it cannot wait for its end. */
function runBeforeStreaming(exchange: Exchange, depth: number, isTemplate: boolean): MaybePromise<void> {
  const { steps, streamingSteps } = exchange.actionPlan;
  const early: PlainStep[] = [];
  for (let index = exchange.skipsAfterActions ? 0 : depth; index-- > 0; ) {
    const step = steps[index]!;
    if (step.kind === "after") early.push(step);
  }
  exchange.skipsAfterActions = true;
  if (isTemplate) early.push(...(streamingSteps as readonly PlainStep[]));
  return runInTurn(exchange, early);
}

/** Renders what was recorded, if that is still to do. `depth` counts the steps that enclose this point. */
export function finishAnswer(exchange: Exchange, depth: number): MaybePromise<void> {
  const answer = exchange.pendingAnswer;
  if (answer === undefined) return;
  if (!answer.isStreamed) return produceAnswer(exchange, answer);
  return andThen(runBeforeStreaming(exchange, depth, answer.isTemplate), () => produceAnswer(exchange, answer));
}
