import { Alpha, Beta, errorNamed, Gamma } from "../errors.js";
import { ApplicationController } from "./application-controller.js";

const step = (name: string) => (controller: ChainsController) => controller.step(name);
const hasFlag = (controller: ChainsController) => Boolean(controller.o.flag);

const answerWith = (label: string) => (controller: ChainsController, error: Error) => {
  controller.render({ plain: `${label} ${error.constructor.name}`, status: 409 });
};

export class ChainsController extends ApplicationController {
  static {
    this.beforeAction("one");
    this.aroundAction("wrap");
    this.afterAction("three");
    this.beforeAction("two");
    this.afterAction("four");
    this.rescueFrom(Beta, answerWith("beta"));
    this.rescueFrom(Alpha, answerWith("alpha"));
    this.rescueFrom(Gamma, answerWith("gamma"));
  }

  readonly #trace: string[] = [];

  index() {
    this.step("action");
    this.render({ plain: "done" });
  }

  show() {
    this.index();
  }

  step(name: string) {
    const { halt, bounce, at, error, cause } = this.o;
    this.#trace.push(name);
    this.response.headers.set("X-Trace", this.#trace.join(","));
    if (name === halt) this.render({ plain: "halted", status: 403 });
    if (name === bounce) this.redirectTo("/");
    if (name === at) throw errorNamed(error, cause);
  }

  protected async wrap(next: () => Promise<void>) {
    this.step("in");
    if (this.isPerformed) return;
    await next();
    this.step("out");
  }

  protected one() {
    this.step("one");
  }
  protected two() {
    this.step("two");
  }
  protected three() {
    this.step("three");
  }
  protected four() {
    this.step("four");
  }
}

export class LinksController extends ChainsController {
  static {
    this.prependBeforeAction(step("first"));
    this.skipBeforeAction("two", { only: "show" });
    this.skipAfterAction("four", { if: hasFlag });
    this.beforeAction(step("only"), { only: "show" });
    this.beforeAction(step("except"), { except: "show" });
    this.beforeAction(step("if"), { if: hasFlag });
    this.beforeAction(step("unless"), { unless: hasFlag });
    this.beforeAction("one");
    this.rescueFrom(Beta, answerWith("heir"));
  }
}
