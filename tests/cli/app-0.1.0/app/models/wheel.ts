import { desc, eq } from "drizzle-orm";
import { Model, NotFoundError } from "millrace";
import { z } from "zod";
import { db } from "../../db/index.js";
import { wheels } from "../../db/schema/wheels.js";
import { toId } from "./ids.js";

export class Wheel extends Model.with({
  id: "integer",
  name: { type: "string", default: "" },
  createdAt: "datetime",
  updatedAt: "datetime",
}) {
  static schema = z.object({
    name: z.string().trim().min(1),
  });

  static async all(): Promise<Wheel[]> {
    const rows = await db.select().from(wheels).orderBy(desc(wheels.id));
    return rows.map((row) => new Wheel(row));
  }

  static async find(id: unknown): Promise<Wheel> {
    const [row] = await db
      .select()
      .from(wheels)
      .where(eq(wheels.id, toId(id)));
    if (!row) throw new NotFoundError(`There is no wheel with the id ${id}.`);
    return new Wheel(row);
  }

  async save(): Promise<boolean> {
    if (!(await this.isValid())) return false;
    const { id, createdAt, updatedAt, ...values } = this;
    const [row] =
      id === null
        ? await db.insert(wheels).values(values).returning()
        : await db.update(wheels).set(values).where(eq(wheels.id, id)).returning();
    if (!row) throw new NotFoundError(`The wheel ${id} has been deleted.`);
    this.assign(row);
    return true;
  }

  update(values: object): Promise<boolean> {
    return this.assign(values).save();
  }

  async destroy(): Promise<void> {
    await db.delete(wheels).where(eq(wheels.id, toId(this.id)));
  }
}
