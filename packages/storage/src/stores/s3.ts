import type { Readable } from "node:stream";
import type { S3Client } from "@aws-sdk/client-s3";
import { ArgumentError, assertKnownOptions, loadOptional } from "@millrace/support";
import type { FileStore } from "./store.js";

/** The settings of `s3Store`. Those that are left out come from the SDK's usual variables, such as `AWS_REGION`. */
export interface S3StoreOptions {
  /** It must exist, and needs no public access. */
  readonly bucket: string;
  /** Goes before every key, such as `"uploads/"`. */
  readonly prefix?: string;
  /** Such as `"eu-west-1"`. */
  readonly region?: string | undefined;
  /** The URL of a server other than Amazon's. */
  readonly endpoint?: string | undefined;
  /** Puts the bucket in the path and not in the host's name, as most other servers want. */
  readonly forcePathStyle?: boolean;
  /** An access key and its secret. */
  readonly credentials?: {
    readonly accessKeyId: string;
    readonly secretAccessKey: string;
    readonly sessionToken?: string;
  };
}

const OPTIONS: ReadonlySet<string> = new Set([
  "bucket",
  "prefix",
  "region",
  "endpoint",
  "forcePathStyle",
  "credentials",
]);
const SMALLEST_PART = 5 * 1024 * 1024;
const MOST_PARTS = 10_000;

const loadSdk = () => loadOptional("@aws-sdk/client-s3", "s3Store", () => import("@aws-sdk/client-s3"));

/**
 * Keeps files in a bucket of S3, or of a server that speaks its protocol. It needs `@aws-sdk/client-s3` and
 * `@aws-sdk/lib-storage`.
 *
 * @example createStorage({ store: s3Store({ bucket: "shop-uploads" }) })
 */
export function s3Store(options: S3StoreOptions): FileStore {
  assertKnownOptions(options, OPTIONS, "s3Store");
  const { bucket, prefix = "", ...settings } = options;
  if (typeof bucket !== "string" || bucket === "") throw new ArgumentError("s3Store needs the name of a bucket.");
  const objectAt = (key: string): { Bucket: string; Key: string } => ({ Bucket: bucket, Key: prefix + key });
  let client: S3Client | undefined;

  async function connect(): Promise<[S3Client, Awaited<ReturnType<typeof loadSdk>>]> {
    const sdk = await loadSdk();
    client ??= new sdk.S3Client({
      ...settings,
      // Many other servers know nothing of the SDK's newer checksums.
      ...(settings.endpoint && {
        requestChecksumCalculation: "WHEN_REQUIRED",
        responseChecksumValidation: "WHEN_REQUIRED",
      }),
      // Each download holds a socket at its visitor's pace, so with the SDK's 50 a few slow ones would hold up the rest.
      requestHandler: { connectionTimeout: 10_000, httpAgent: { maxSockets: 4096 }, httpsAgent: { maxSockets: 4096 } },
    });
    return [client, sdk];
  }

  return {
    async write(key, content, { contentType, byteSize }) {
      const { Upload } = await loadOptional("@aws-sdk/lib-storage", "s3Store", () => import("@aws-sdk/lib-storage"));
      const [client] = await connect();
      const params = { ...objectAt(key), Body: content, ContentType: contentType, ContentDisposition: "attachment" };
      const partSize = Math.max(SMALLEST_PART, Math.ceil(byteSize / MOST_PARTS));
      await new Upload({ client, params, partSize, queueSize: 1 }).done();
    },
    async read(key, range) {
      const [client, { GetObjectCommand }] = await connect();
      const command = new GetObjectCommand({ ...objectAt(key), Range: range && `bytes=${range.start}-${range.end}` });
      return client.send(command).then(
        ({ Body }) => Body as Readable,
        (error: Error) => (error.name === "NoSuchKey" ? undefined : Promise.reject(error)),
      );
    },
    async delete(key) {
      const [client, { DeleteObjectCommand }] = await connect();
      await client.send(new DeleteObjectCommand(objectAt(key)));
    },
    close: () => client?.destroy(),
  };
}
