// The few S3 calls that Noxara makes, under one prefix, with errors in plain words.
import { createHash } from "node:crypto";
import type { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { messageOf, NoxaraError } from "../../errors";
import type { BucketPlace } from "./settings";

const CONNECT_MS = 3000;
const SILENCE_MS = 60_000;
const CHECK_MS = 8000;

/** `end` is the first byte that is not wanted. */
export type ByteRange = [start: number, end: number];
export type ListedObject = { name: string; bytes: number; modified: Date };

/** Names are relative to the place's prefix. */
export type Bucket = {
  /** Rejects within seconds if the bucket cannot be used. */
  check(): Promise<void>;
  /** Page after page. */
  list(folder: string): AsyncIterable<ListedObject>;
  sizeOf(name: string): Promise<number | undefined>;
  open(name: string, range?: ByteRange, signal?: AbortSignal): Promise<Readable>;
  read(name: string): Promise<Buffer>;
  write(name: string, bytes: Uint8Array, signal?: AbortSignal): Promise<void>;
  remove(name: string): Promise<void>;
};

function statusOf(error: unknown): number | undefined {
  return (error as { $metadata?: { httpStatusCode?: number } } | undefined)?.$metadata?.httpStatusCode;
}

function explain(error: unknown, { bucket, prefix }: BucketPlace, object: string): NoxaraError {
  const [name, status, url] = [error instanceof Error ? error.name : "", statusOf(error), `s3://${bucket}/${prefix}`];
  const credentials = "AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY";
  if (name === "NoSuchBucket")
    return new NoxaraError("not_found", `The bucket ${bucket} does not exist. Create it, or correct its name.`);
  if (name === "CredentialsProviderError")
    return new NoxaraError("forbidden", `There are no credentials for ${url}. Set ${credentials}, or AWS_PROFILE.`);
  if (status === 401 || status === 403) {
    return new NoxaraError(
      "forbidden",
      `${url} refused access (${name}). Check ${credentials}, and the bucket's policy.`,
    );
  }
  if (status === 404)
    return new NoxaraError("not_found", `${url}${object} is not there. It may have been deleted; try again.`);
  const cause = name === "AbortError" ? "it does not answer" : messageOf(error) || name;
  return new NoxaraError(
    "failed",
    `${url} could not be used: ${cause.replace(/\.$/, "")}. Check the network and AWS_ENDPOINT_URL.`,
  );
}

export async function openBucket(place: BucketPlace): Promise<Bucket> {
  // The pinned SDK runs on Node 20, but would warn that later ones will not.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";
  const s3 = await import("@aws-sdk/client-s3");
  const { AWS_ENDPOINT_URL, AWS_ENDPOINT_URL_S3, AWS_REGION, AWS_DEFAULT_REGION, AWS_PROFILE } = process.env;
  const client = new s3.S3Client({
    // Any region will do to begin with, since S3 redirects to the bucket's own.
    region: AWS_REGION || AWS_DEFAULT_REGION || (AWS_PROFILE ? undefined : "us-east-1"),
    followRegionRedirects: true,
    forcePathStyle: Boolean(AWS_ENDPOINT_URL || AWS_ENDPOINT_URL_S3),
    // Many compatible stores keep the SDK's trailing checksum as part of the object. All know Content-MD5.
    requestChecksumCalculation: "WHEN_REQUIRED",
    responseChecksumValidation: "WHEN_REQUIRED",
    requestHandler: { connectionTimeout: CONNECT_MS, socketTimeout: SILENCE_MS },
  });
  const { bucket: Bucket, prefix } = place;
  const at = (name: string): { Bucket: string; Key: string } => ({ Bucket, Key: prefix + name });
  const failing =
    (name: string = ""): ((error: unknown) => Promise<never>) =>
    (error) =>
      Promise.reject(explain(error, place, name));

  async function open(name: string, range?: ByteRange, abortSignal?: AbortSignal): Promise<Readable> {
    const command = new s3.GetObjectCommand({ ...at(name), Range: range && `bytes=${range[0]}-${range[1] - 1}` });
    return (await client.send(command, { abortSignal }).catch(failing(name))).Body as Readable;
  }
  return {
    async check(): Promise<void> {
      const command = new s3.ListObjectsV2Command({ Bucket, Prefix: prefix, MaxKeys: 1 });
      await client.send(command, { abortSignal: AbortSignal.timeout(CHECK_MS) }).catch(failing());
    },
    async *list(folder): AsyncIterable<ListedObject> {
      let ContinuationToken: string | undefined;
      do {
        const command = new s3.ListObjectsV2Command({ Bucket, Prefix: prefix + folder, ContinuationToken });
        const page = await client.send(command).catch(failing());
        for (const { Key = "", Size = 0, LastModified = new Date(0) } of page.Contents ?? []) {
          yield { name: Key.slice(prefix.length), bytes: Size, modified: LastModified };
        }
        ContinuationToken = page.IsTruncated ? page.NextContinuationToken : undefined;
      } while (ContinuationToken);
    },
    sizeOf: (name) =>
      client.send(new s3.HeadObjectCommand(at(name))).then(
        ({ ContentLength }) => ContentLength,
        (error: unknown) => (statusOf(error) === 404 ? undefined : failing(name)(error)),
      ),
    open,
    read: async (name) => buffer(await open(name)).catch(failing(name)),
    async write(name, Body, abortSignal): Promise<void> {
      const ContentMD5 = createHash("md5").update(Body).digest("base64");
      await client
        .send(new s3.PutObjectCommand({ ...at(name), Body, ContentMD5 }), { abortSignal })
        .catch(failing(name));
    },
    remove: async (name) => void (await client.send(new s3.DeleteObjectCommand(at(name))).catch(failing(name))),
  };
}
