// What names a cluster. Nothing here loads its packages.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { NoxaraError } from "../../errors";
import { packagePath } from "../../paths";

/** `prefix` is empty, or ends in a slash. */
export type BucketPlace = { bucket: string; prefix: string };

export type ClusterSettings = {
  redisUrl: string;
  place: BucketPlace;
  /** Hashes of the code that computes, and of the place. Only a worker with both the same takes a job. */
  engine: string;
  store: string;
};

export function isS3Url(text: string): boolean {
  return /^\s*s3:\/\//i.test(text);
}

/** Not by URL's rules, since a key may hold # and ?. */
export function parseS3Url(text: string, field: string): BucketPlace {
  const [, bucket, path = ""] = /^s3:\/\/([a-z0-9][\w.-]{1,253})(?:\/+(.*?)\/*)?$/is.exec(text.trim()) ?? [];
  if (bucket) return { bucket, prefix: path && `${path}/` };
  throw new NoxaraError("invalid", `${field}: expected s3://bucket/prefix, but got ${JSON.stringify(text)}.`);
}

export function wantsCluster(): boolean {
  return Boolean(process.env.NOXARA_REDIS_URL?.trim() || process.env.NOXARA_S3_URL?.trim());
}

function shortHash(...parts: (string | Buffer)[]): string {
  return parts
    .reduce((hash, part) => hash.update(part), createHash("sha256"))
    .digest("hex")
    .slice(0, 12);
}

export function clusterSettings(): ClusterSettings {
  const [redisUrl, s3Url] = [process.env.NOXARA_REDIS_URL?.trim(), process.env.NOXARA_S3_URL?.trim()];
  if (!redisUrl || !s3Url) {
    const missing = [!redisUrl && "NOXARA_REDIS_URL", !s3Url && "NOXARA_S3_URL"].filter(Boolean).join(" and ");
    throw new NoxaraError("invalid", `A cluster needs both NOXARA_REDIS_URL and NOXARA_S3_URL. Set ${missing}.`);
  }
  // The value is not quoted, since it may hold a password.
  if (!URL.canParse(redisUrl) || !/^rediss?:\/\/./.test(redisUrl)) {
    throw new NoxaraError("invalid", "NOXARA_REDIS_URL must look like redis://host:6379 or rediss://host:6379.");
  }
  const place = parseS3Url(s3Url, "NOXARA_S3_URL");
  // The bundle names its chunks by their content, so this covers all the code that it loads.
  const engine = shortHash(...["kernels.wasm", "worker.js"].map((name) => readFileSync(packagePath("dist", name))));
  return { redisUrl, place, engine, store: shortHash(`${place.bucket}/${place.prefix}`) };
}

export function queueName({ engine, store }: ClusterSettings): string {
  return `noxara-${engine}-${store}`;
}
