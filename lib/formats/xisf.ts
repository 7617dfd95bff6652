// The first image of a monolithic XISF 1.0 file.
import type { Format, OpenFile, StoredImage } from "./format";
import { SAMPLE_BYTES, type SampleType } from "./image";
import { checkShape } from "./limits";
import { toPlanar, toSampleType, zeroOf } from "./sample-order";
import { damagedAttribute, openBlock } from "./xisf-block";
import { xisfCards } from "./xisf-cards";
import { readXisfHeader, type XmlElement } from "./xisf-xml";

/** `sample` is the type that the stored one is handed on as. A complex number is two of them. */
type SampleFormat = { sample: SampleType; complex?: boolean };

const SAMPLE_FORMATS = new Map<string | undefined, SampleFormat>([
  ["UInt8", { sample: "u8" }],
  ["UInt16", { sample: "u16le" }],
  ["UInt32", { sample: "i32be" }],
  ["UInt64", { sample: "i64be" }],
  ["Float32", { sample: "f32le" }],
  ["Float64", { sample: "f64be" }],
  ["Complex32", { sample: "f32le", complex: true }],
  ["Complex64", { sample: "f64be", complex: true }],
]);

function shapeOf({ attributes }: XmlElement): { width: number; height: number; channels: number; planes: number } {
  const { geometry = "", colorSpace = "Gray" } = attributes;
  if (!/^[1-9]\d*(:[1-9]\d*)+$/.test(geometry)) throw damagedAttribute("geometry", geometry);
  const [width, height, channels, ...more] = geometry.split(":").map(Number);
  if (channels === undefined || more.length > 0) throw new Error("its image does not have two dimensions");
  if (colorSpace === "CIELab") throw new Error("its colours are CIE L*a*b*. Save it as RGB");
  const planes = colorSpace === "RGB" ? 3 : 1;
  if (channels < planes) throw damagedAttribute("geometry", geometry);
  return { width, height, channels, planes };
}

function boundsOf({ attributes: { bounds } }: XmlElement, highest: number): [low: number, high: number] {
  if (bounds === undefined) return [0, highest];
  const [low, high] = bounds.split(":").map(Number);
  if (!(Number.isFinite(high - low) && high > low)) throw damagedAttribute("bounds", bounds);
  return [low, high];
}

function magnitudesOf(bytes: Buffer, sample: SampleType): Buffer {
  const size = SAMPLE_BYTES[sample];
  const result = Buffer.alloc(bytes.length / 2);
  for (let at = 0; at < result.length; at += size) {
    if (size === 4) result.writeFloatLE(Math.hypot(bytes.readFloatLE(2 * at), bytes.readFloatLE(2 * at + 4)), at);
    else result.writeDoubleBE(Math.hypot(bytes.readDoubleBE(2 * at), bytes.readDoubleBE(2 * at + 8)), at);
  }
  return result;
}

async function inspect(file: OpenFile): Promise<StoredImage> {
  const root = await readXisfHeader(file);
  const image = root.children.find(({ name }) => name === "Image");
  if (!image) throw new Error("it holds no image");
  const { width, height, channels, planes } = shapeOf(image);
  const format = SAMPLE_FORMATS.get(image.attributes.sampleFormat);
  if (!format) throw damagedAttribute("sampleFormat", image.attributes.sampleFormat);
  const { sample, complex } = format;
  const size = SAMPLE_BYTES[sample];
  const storedBytes = width * height * channels * size * (complex ? 2 : 1);
  checkShape(width, height, storedBytes);
  const block = openBlock(file, image, storedBytes);

  // Integers stay counts, and floats are brought from their bounds to 0..1.
  const isFloat = sample.startsWith("f");
  const [low, high] = boundsOf(image, isFloat ? 1 : 256 ** size - 1);
  const scale = isFloat ? 1 / (high - low) : 1;
  const zero = zeroOf(sample) - low * scale;
  const cards = xisfCards(root, image, planes);
  const header = {
    width,
    height,
    planes,
    cards,
    rowOrder: "TOP-DOWN",
    fullScale: isFloat ? null : high - low,
  } as const;

  const interleaved = channels > 1 && image.attributes.pixelStorage?.toLowerCase() === "normal";
  if (block.position !== undefined && !interleaved && !complex && !block.bigEndian && !sample.endsWith("be")) {
    return { header, layout: { path: file.path, width, height, planes, offset: block.position, sample, scale, zero } };
  }
  return {
    header,
    decode: async () => {
      const stored = toSampleType(await block.read(), sample, block.bigEndian);
      const all = complex ? magnitudesOf(stored, sample) : stored;
      const bytes = interleaved
        ? toPlanar(all, size, channels, planes)
        : all.subarray(0, width * height * planes * size);
      return { bytes, sample, scale, zero };
    },
  };
}

export const xisfFormat: Format = { extensions: [".xisf"], inspect };
