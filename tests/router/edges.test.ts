import { defineRoutes } from "millrace";
import { expect, it } from "vitest";

class SongsController {
  top() {}
}

it("puts a resource's root at its collection's path", () => {
  const routes = defineRoutes((r) =>
    r.namespace("admin", (admin) =>
      admin.resources("songs", SongsController, { only: "show" }, (songs) => songs.root(SongsController, "top")),
    ),
  );
  expect(routes.helpersFor().adminSongsRootPath!()).toBe("/admin/songs");
  expect(routes.recognize("GET", "/admin/songs/3")!.endpoint).toMatchObject({ action: "show" });
});

it("takes a colon without a name as text", () => {
  const routes = defineRoutes((r) => r.get("/at:/:from::to", SongsController, "top", { as: "span" }));
  expect(routes.recognize("GET", "/at:/3:40")!.params).toEqual({ from: "3", to: "40" });
  expect(routes.helpersFor().spanPath!(3, 40)).toBe("/at:/3:40");
});
