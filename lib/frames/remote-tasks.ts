// The tasks that may run on another machine: what their data must look like, and which bytes they read.
import { z } from "zod";
import type { ByteRange } from "../compute/cluster/bucket";
import { type FileRead, fileNameSchema, type RemoteTask } from "../compute/cluster/job";
import { type PixelLayout, type Rect, SAMPLE_BYTES, type SampleType } from "../formats/image";
import { MAX_SIDE_PX } from "../formats/limits";
import { packingOf, spanOfRows } from "../formats/packing";
import { areaOf, enclose, tilesOf } from "../imaging/rect";
import { REJECTION_METHODS } from "../imaging/rejection";
import { combineInParts } from "./combine";
import { type CombineInput, type CombineOutput, combineTask, mapSizeOf, windowRequests } from "./combine-task";
import type { WindowRequest } from "./frame-window";
import { type MeasureInput, type MeasureOutput, measureRequests, measureTask } from "./measure-task";
import type { PixelSource } from "./pixel-source";

const anyNumber = z.custom<number>((value) => typeof value === "number", "expected a number");
const numbers = z.array(anyNumber).max(16);
const side = z.int().min(1).max(MAX_SIDE_PX);
const planes = z.int().min(1).max(4);
const size = z.strictObject({ width: side, height: side });
const rect = size.extend({ x: z.int().min(0), y: z.int().min(0) });

const layout = size.extend({
  path: fileNameSchema,
  /** Only for messages. */
  source: z
    .string()
    .regex(/^[^/]*$/)
    .optional(),
  planes,
  offset: z.int().min(0),
  sample: z.enum(Object.keys(SAMPLE_BYTES) as SampleType[]),
  scale: anyNumber,
  zero: anyNumber,
  stored: size.optional(),
  packing: z
    .strictObject({
      pixelBytes: z.int().min(1).max(64),
      rowBytes: z.int(),
      planeBytes: z.int(),
      bigEndian: z.boolean().optional(),
    })
    .optional(),
  blank: anyNumber.optional(),
});

const source = z.strictObject({
  layout,
  bayer: z.enum(["RGGB", "BGGR", "GRBG", "GBRG"]).nullable(),
  demosaic: z.enum(["malvar", "rcd"]).optional(),
  dark: layout.optional(),
  flat: layout.optional(),
  defects: fileNameSchema.optional(),
});

/** Whole rows, since a request for each row would cost far more than the pixels beside the rectangle. */
function rowsOf(stored: PixelLayout, { y, height }: Rect): FileRead {
  const packing = packingOf(stored);
  const ranges = Array.from({ length: height > 0 ? stored.planes : 0 }, (_, plane): ByteRange => {
    const { start, length } = spanOfRows(
      packing,
      stored.offset + plane * packing.planeBytes + y * packing.rowBytes,
      stored.width,
      height,
    );
    return [start, start + length];
  });
  return { file: stored.path, ranges };
}

/** `sources` may hold more than are requested. A master is read over all that its frames need, gaps included. */
function readsOf(sources: PixelSource[], requests: WindowRequest[]): FileRead[] {
  const rects = new Map(requests.map((request) => [request.source, request.rect]));
  const none = { x: 0, y: 0, width: 0, height: 0 };
  const masters = new Map<string, { layout: PixelLayout; rect?: Rect }>();
  for (const each of sources) {
    for (const master of [each.dark, each.flat].flatMap((layout) => layout ?? [])) {
      const key = `${master.path} ${master.offset}`;
      const wanted = [masters.get(key)?.rect, rects.get(each)].flatMap((area) => area ?? []);
      masters.set(key, { layout: master, rect: wanted.length > 0 ? wanted.reduce(enclose) : undefined });
    }
  }
  return [
    ...sources.map((each) => rowsOf(each.layout, rects.get(each) ?? none)),
    ...[...masters.values()].map((master) => rowsOf(master.layout, master.rect ?? none)),
    ...[...new Set(sources.flatMap(({ defects }) => defects ?? []))].map(
      (file): FileRead => ({ file, ranges: [[0, Number.POSITIVE_INFINITY]] }),
    ),
  ];
}

const star = z.looseObject({
  x: anyNumber,
  y: anyNumber,
  flux: anyNumber,
  fwhmPx: anyNumber,
  roundness: anyNumber,
  significance: anyNumber,
});
const bandMeasurement = z.looseObject({
  stars: z.array(star),
  count: anyNumber,
  noise: numbers,
  sky: z.array(z.array(anyNumber)),
});

const measure: RemoteTask<MeasureInput, MeasureOutput> = {
  task: measureTask,
  inputSchema: z.strictObject({
    sources: z.array(source).min(1),
    band: rect,
    cellPx: side,
    detection: z.strictObject({
      thresholdSigma: z.number(),
      binning: z.int().min(1).max(16),
      limit: z.int().min(0).max(100_000),
    }),
  }),
  outputSchema: ({ sources }) =>
    z.array(z.union([z.strictObject({ failure: z.string() }), bandMeasurement])).length(sources.length),
  reads: (input) => readsOf(input.sources, measureRequests(input)),
};

const combine: RemoteTask<CombineInput, CombineOutput> = {
  task: combineTask,
  inputSchema: z.strictObject({
    layers: z
      .array(
        z.strictObject({
          source,
          transform: z.strictObject({ x: numbers, y: numbers }).nullable(),
          gains: numbers,
          offsets: z.array(numbers).max(4),
          weight: anyNumber,
          noise: numbers,
        }),
      )
      .min(1),
    planes,
    rejection: z.strictObject({
      method: z.enum(REJECTION_METHODS),
      sigma: z.number(),
      iterations: z.int().min(0).max(100),
      share: z.number(),
    }),
    pedestals: numbers,
    mapRejections: z.boolean(),
    removeTrails: z.boolean().optional(),
    region: rect,
    tile: z.strictObject({ width: z.literal([16, 32, 64, 128]), height: z.literal([16, 32, 64]) }),
  }),
  outputSchema: ({ region, planes, mapRejections }) =>
    z.strictObject({
      pixels: z.instanceof(Float32Array).refine(({ length }) => length === planes * areaOf(region)),
      rejected: z
        .instanceof(Uint16Array)
        .refine(({ length }) => length === (mapRejections ? areaOf(mapSizeOf(region)) : 0)),
      valuesSeen: z.number(),
    }),
  reads: ({ layers, region, tile }) =>
    readsOf(
      layers.map((layer) => layer.source),
      windowRequests(layers, tilesOf(region, tile)).flatMap((request) => request ?? []),
    ),
  spread: combineInParts,
};

export const REMOTE_TASKS: RemoteTask[] = [measure, combine];
