// Small SER and AVI files for tests, with the faults that real ones have.
import type { Size } from "./image";

export type SerFields = Size & {
  colour?: number;
  flag?: number;
  depth?: number;
  count: number;
  instrument?: string;
  telescope?: string;
};

/** 2024-01-01T21:30:00 UTC. */
export const SER_TIME = Buffer.from(new BigUint64Array([638_397_414_000_000_000n]).buffer);

function integers(...values: number[]): Buffer {
  return Buffer.from(new Int32Array(values).buffer);
}

export function serHeader(fields: SerFields): Buffer {
  const { colour = 0, flag = 0, width, height, depth = 8, count, instrument = "", telescope = "" } = fields;
  const header = Buffer.alloc(178);
  header.write("LUCAM-RECORDER");
  integers(colour, flag, width, height, depth, count).copy(header, 18);
  header.write("A. Person", 42);
  header.write(instrument, 82);
  header.write(telescope, 122);
  SER_TIME.copy(header, 170);
  return header;
}

export function riffChunk(id: string, ...parts: (Uint8Array | string)[]): Buffer {
  const body = Buffer.concat(parts.map((part) => (typeof part === "string" ? Buffer.from(part, "latin1") : part)));
  return Buffer.concat([Buffer.from(id), integers(body.length), body, Buffer.alloc(body.length % 2)]);
}

export type AviFields = Size & { bits: number; codec?: string; palette?: Uint8Array };

/** Sound is stream 0, so the frames among `chunks` are named 01db or 01dc. There is no index. */
export function aviFile({ width, height, bits, codec = "\0\0\0\0", palette }: AviFields, chunks: Buffer[]): Buffer {
  const bitmap = [integers(40, width, height, 1 + (bits << 16)), codec, Buffer.alloc(20), palette ?? ""];
  const stream = (type: string, format: Buffer): Buffer =>
    riffChunk("LIST", "strl", riffChunk("strh", type, Buffer.alloc(52)), format);
  const streams = [stream("auds", riffChunk("strf", Buffer.alloc(18))), stream("vids", riffChunk("strf", ...bitmap))];
  const headers = riffChunk("LIST", "hdrl", riffChunk("avih", Buffer.alloc(56)), ...streams);
  return riffChunk("RIFF", "AVI ", headers, riffChunk("JUNK", "odd"), riffChunk("LIST", "movi", ...chunks));
}
