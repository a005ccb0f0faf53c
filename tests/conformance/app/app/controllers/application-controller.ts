import { Controller } from "millrace";

/** Leaves out the options that a case did not give. */
export function present(options: Record<string, any>): any {
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}

export class ApplicationController extends Controller {
  static {
    this.skipForgeryProtection();
    this.beforeAction("setTitle");
  }

  title!: string;

  /** What the case asks of this request. */
  get o(): any {
    return JSON.parse(String(this.request.headers["x-options"] ?? "{}"));
  }

  protected get given(): Record<string, any> {
    const { controller: _controller, action: _action, ...given } = this.params.toUnsafeHash();
    return given;
  }

  protected setTitle() {
    this.title = "A&B";
  }
}
