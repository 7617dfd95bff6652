export type CardValue = string | number | boolean | null;

/** One header record. HISTORY and COMMENT cards hold their text as the value. */
export type Card = { keyword: string; value: CardValue; comment?: string };

export type RowOrder = "TOP-DOWN" | "BOTTOM-UP";

export type Size = { width: number; height: number };
export type Rect = Size & { x: number; y: number };

/** Pixels in memory: plane after plane, top row first, with the sensor's full scale at 1. NaN means no data. */
export type Image = Size & { planes: number; data: Float32Array };

export const SAMPLE_BYTES = {
  u8: 1,
  i16be: 2,
  u16le: 2,
  i32be: 4,
  i64be: 8,
  f32be: 4,
  f32le: 4,
  f64be: 8,
} as const;
export type SampleType = keyof typeof SAMPLE_BYTES;

/** Bytes from a sample to the next pixel's, row's and plane's. Rows and planes may run backwards. */
export type Packing = { pixelBytes: number; rowBytes: number; planeBytes: number; bigEndian?: boolean };

/** Where uncompressed samples lie in a file, plane after plane, so that any region can be read alone. */
export type PixelLayout = Size & {
  path: string;
  /** The file that errors name, where `path` is its decoded copy. */
  source?: string;
  planes: number;
  /** Byte position of the first sample. */
  offset: number;
  sample: SampleType;
  /** The physical value is `zero + scale × sample`. */
  scale: number;
  zero: number;
  /** The size of a plane in the file, where the layout shows only a part of it. */
  stored?: Size;
  /** Where planes are interleaved, rows padded or reversed, or `u16le` samples stored high byte first. */
  packing?: Packing;
  /** The stored integer that means no data. */
  blank?: number;
};

/** What a file says about its image, read without touching the pixels. */
export type ImageHeader = Size & {
  planes: number;
  cards: Card[];
  rowOrder: RowOrder;
  /** How many frames a video holds. The rest of the header is true of each. */
  videoFrames?: number;
  /** The physical value of a saturated pixel, such as 65535; null where only the pixels can tell. */
  fullScale: number | null;
};
