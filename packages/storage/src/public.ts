export {
  type AttachedFile,
  hasManyAttached,
  hasOneAttached,
  type ManyAttached,
  type OneAttached,
} from "./attachments.js";
export type { Attachable } from "./files/incoming.js";
export type { AttachmentOptions, AttachmentsOptions } from "./files/limits.js";
export { createStorage, type FileUrlOptions, type StorageOptions } from "./service.js";
export { type DiskStoreOptions, diskStore } from "./stores/disk.js";
export { type S3StoreOptions, s3Store } from "./stores/s3.js";
export type { ByteRange, FileStore } from "./stores/store.js";
