export class Post {
  readonly id: number | null;

  constructor(id: number | null) {
    this.id = id;
  }

  get persisted() {
    return this.id !== null;
  }
}

/** The cases write a record as `{ "post": id }`. */
export function withRecords(value: any): any {
  if (Array.isArray(value)) return value.map(withRecords);
  const isRecord = typeof value === "object" && value !== null && Object.keys(value).join() === "post";
  return isRecord ? new Post(value.post) : value;
}
