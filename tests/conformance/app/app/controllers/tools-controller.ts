import { readFile } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { UploadedFile } from "millrace";
import { withRecords } from "../models/post.js";
import { ApplicationController, present } from "./application-controller.js";

async function describeFiles(value: any): Promise<any> {
  if (value instanceof UploadedFile) {
    return { filename: value.originalFilename, type: value.contentType, base64: await readFile(value.path, "base64") };
  }
  if (Array.isArray(value)) return Promise.all(value.map(describeFiles));
  if (typeof value !== "object" || value === null) return value;
  const entries = Object.entries(value).map(async ([key, item]) => [key, await describeFiles(item)]);
  return Object.fromEntries(await Promise.all(entries));
}

function cookieOptions({ value, path, domain, httponly, expires }: Record<string, any>) {
  return present({ value, path, domain, httpOnly: httponly, expires: expires && new Date(expires) });
}

export class ToolsController extends ApplicationController {
  async echo() {
    this.render({ json: await describeFiles(this.given) });
  }

  async url() {
    const { helper, args } = JSON.parse(await this.request.rawPost());
    const name = helper.replace(/ (.)/g, (_: string, letter: string) => letter.toUpperCase());
    this.render({ plain: (this.routes as any)[name](...withRecords(args)) });
  }

  permit() {
    const value: any = this.params.require(this.o.require);
    this.render({ json: this.o.permit ? value.permit(...this.o.permit) : { value } });
  }

  redirect() {
    const { to, status, notice, alert, flash, other } = this.o;
    this.redirectTo(withRecords(to), present({ status, notice, alert, flash, allowOtherHost: other }));
  }

  back() {
    this.redirectBackOrTo("/fallback", present({ status: this.o.status }));
  }

  download() {
    const { filename, type, disposition, status } = this.o;
    this.sendData("é,1\n", present({ filename, type, disposition, status }));
  }

  cookie() {
    const { o } = this;
    const jar: any = o.jar ? this.cookies[o.jar as "signed" | "encrypted"] : this.cookies;
    if (o.set) {
      const { value, ...options } = cookieOptions(o.set);
      jar.set(o.name, value, options);
    }
    if (o.delete) this.cookies.delete(o.name, cookieOptions(o.delete));
    const value = jar.get(o.name) ?? null;
    this.render(o.plain ? { plain: value ?? "" } : { json: { value } });
  }

  state() {
    for (const [key, value] of Object.entries<any>(this.o)) {
      if (key === "user") this.session.set("user", value);
      if (key === "forget") this.session.delete("user");
      if (key === "reset") this.resetSession();
      if (key === "flash") for (const entry of Object.entries(value)) this.flash.set(...entry);
      if (key === "now") for (const entry of Object.entries(value)) this.flash.now.set(...entry);
      if (key === "keep") this.flash.keep(...value);
      if (key === "discard") this.flash.discard(...value);
    }
    this.render({ json: { user: this.session.get("user") ?? null, flash: this.flash.toObject() } });
  }

  async wait() {
    await sleep(1200);
    this.head(204);
  }
}
