import { closeSync, mkdtempSync, openSync, rmSync, writeFileSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { allocate, bytesAt, withScratch } from "../compute/memory";
import { inspectImage, openEveryFrame, readArray, readHeader, readImage } from "./reader";
import { loadPlanes, readRegion } from "./region";
import { aviFile, riffChunk, SER_TIME, serHeader } from "./test-videos";

const folder = mkdtempSync(join(tmpdir(), "noxara-video-"));
afterAll(() => rmSync(folder, { recursive: true }));

const size = { width: 37, height: 10 };
const whole = { x: 0, y: 0, ...size };
let serial = 0;

function save(extension: string, ...parts: Uint8Array[]) {
  const path = join(folder, `video${serial++}${extension}`);
  writeFileSync(path, Buffer.concat(parts));
  return path;
}

/** A slope with noise, of 8 or of 12 bits. */
function level(bytes: number, frame: number, plane: number, x: number, y: number) {
  const noise = (Math.imul(x + 41 * y + 1, 0x9e3779b1) >>> 20) % (bytes === 1 ? 7 : 200);
  return (20 * plane + 5 * frame + x + 3 * y) * (bytes === 1 ? 1 : 16) + noise;
}

function stored(frame: number, { bytes = 1, order = [0], big = false, pad = 0, up = false } = {}) {
  const { height } = size;
  const rowBytes = size.width * order.length * bytes + pad;
  const data = Buffer.alloc(rowBytes * height, 0xee);
  for (let y = 0; y < height; y++) {
    for (let at = 0; at < size.width * order.length; at++) {
      const value = level(bytes, frame, order[at % order.length], Math.floor(at / order.length), y);
      data[big ? "writeUIntBE" : "writeUIntLE"](value, (up ? height - 1 - y : y) * rowBytes + at * bytes, bytes);
    }
  }
  return data;
}

async function expectFrames(path: string, count: number, planes = 1, bytes = 1) {
  expect(await readHeader(path)).toMatchObject({ ...size, planes, videoFrames: count, fullScale: 256 ** bytes - 1 });
  const layouts = JSON.parse(JSON.stringify(await openEveryFrame(path)));
  expect(layouts).toHaveLength(count);
  for (const frame of [0, count - 1]) {
    for (const rect of [whole, { x: 3, y: 2, width: 21, height: 5 }]) {
      const area = rect.width * rect.height;
      withScratch(() => {
        const targets = Array.from({ length: planes }, () => allocate(area * bytes));
        loadPlanes(layouts[frame], rect, targets);
        for (const [plane, target] of targets.entries()) {
          const wanted = Array.from({ length: area }, (_, at) =>
            level(bytes, frame, plane, rect.x + (at % rect.width), rect.y + Math.floor(at / rect.width)),
          );
          const { buffer } = bytesAt(target, area * bytes).slice();
          expect([...(bytes === 1 ? new Uint8Array(buffer) : new Uint16Array(buffer))]).toEqual(wanted);
          expect([...readRegion(layouts[frame], plane, rect)]).toEqual(wanted);
        }
      });
    }
  }
}

const frames = (count: number, options = {}) => Array.from({ length: count }, (_, frame) => stored(frame, options));
const ser = (fields: object, ...parts: Buffer[]) => save(".ser", serHeader({ ...size, count: 4, ...fields }), ...parts);

describe("SER", () => {
  it.each([
    ["mono", 0, [0]],
    ["RGB", 100, [0, 1, 2]],
    ["BGR", 101, [2, 1, 0]],
  ])("reads %s in 8 bits, and in 12 in either byte order, whatever the flag says", async (_, colour, order) => {
    await expectFrames(ser({ colour }, ...frames(4, { order })), 4, order.length);
    for (const big of [false, true]) {
      for (const flag of [0, 1]) {
        const path = ser({ colour, flag, depth: 16 }, ...frames(4, { order, bytes: 2, big }));
        await expectFrames(path, 4, order.length, 2);
      }
    }
  });

  it("takes words with an empty first byte as 8-bit data shifted up", async () => {
    const path = ser({ depth: 16, count: 1 }, Buffer.from([...stored(0)].flatMap((value) => [0, value])));
    expect((await readImage(path)).image.data[5]).toBeCloseTo((256 * level(1, 0, 0, 5, 0)) / 65535);
  });

  it("tells 8-bit data that claims 16 from a 16-bit file that was cut in half", async () => {
    await expectFrames(ser({ depth: 16 }, ...frames(4)), 4);
    await expectFrames(ser({ depth: 16 }, ...frames(4), ...Array(4).fill(SER_TIME)), 4);
    await expectFrames(ser({ depth: 16 }, ...frames(2, { bytes: 2 })), 2, 1, 2);
  });

  it("counts the frames itself where the header's count is 0 or too high", async () => {
    await expectFrames(ser({ count: 0 }, ...frames(3), stored(3).subarray(0, 99)), 3);
    const cut = ser({ count: 9 }, ...frames(3), stored(3).subarray(0, 99));
    await expectFrames(cut, 3);
    expect((await inspectImage(cut)).flaw).toBe("ends after 3 of the 9 frames that its header counts");
    const timed = ser({ count: 0 }, ...Array(60).fill(stored(0)), ...Array(60).fill(SER_TIME));
    expect((await readHeader(timed)).videoFrames).toBe(60);
  });

  it("reads a frame that lies beyond 4 GB", async () => {
    const [width, count] = [1000, 4400];
    const path = ser({ width, height: width, count });
    const file = openSync(path, "r+");
    writeSync(file, Buffer.from([7, 8, 9]), 0, 3, 178 + count * width * width - 3);
    closeSync(file);
    const last = (await openEveryFrame(path))[count - 1];
    expect([...readRegion(last, 0, { x: 996, y: 999, width: 4, height: 1 })]).toEqual([0, 7, 8, 9]);
  });

  it("makes cards of FireCapture's strings, and none of the observer", async () => {
    const text = { instrument: "ASI=ZWO ASI462MCtemp=23.5", telescope: "fps=85.06gain=350exp=10.50" };
    const { cards } = await readHeader(ser({ colour: 9, ...text }, ...frames(4)));
    expect(Object.fromEntries(cards.map(({ keyword, value }) => [keyword, value]))).toEqual({
      BAYERPAT: "GRBG",
      INSTRUME: "ZWO ASI462MC",
      "DATE-OBS": "2024-01-01T21:30:00.000",
      EXPTIME: 0.0105,
      GAIN: 350,
      "CCD-TEMP": 23.5,
    });
  });

  it("gives the first frame's planes as an array", async () => {
    const { bytes, axes } = await readArray(ser({ colour: 101 }, ...frames(4, { order: [2, 1, 0] })));
    expect([axes, bytes[1], bytes[741]]).toEqual([[37, 10, 3], level(1, 0, 0, 1, 0), level(1, 0, 2, 1, 0)]);
  });

  it("refuses a CMY mosaic by name", async () => {
    await expect(readHeader(ser({ colour: 17 }, ...frames(4)))).rejects.toThrow(/cyan, magenta and yellow \(YCMY\)/);
  });
});

const chunks = (count: number, options = {}) => frames(count, options).map((frame) => riffChunk("01db", frame));
const avi = (fields: object, parts: Buffer[]) => aviFile({ ...size, bits: 8, ...fields }, parts);
const ramp = Uint8Array.from({ length: 1024 }, (_, at) => (at % 4 === 3 ? 0 : at >> 2));

describe("AVI", () => {
  it.each([
    ["paletted grey, bottom-up and padded", { palette: ramp }, { up: true, pad: 3 }, 1, 1],
    ["grey with no palette, top-down", { height: -10 }, { pad: 3 }, 1, 1],
    ["24-bit colour", { bits: 24 }, { order: [2, 1, 0], up: true, pad: 1 }, 3, 1],
    ["24-bit colour with no padding", { bits: 24, height: -10 }, { order: [2, 1, 0] }, 3, 1],
    ["32-bit colour", { bits: 32 }, { order: [2, 1, 0, 3], up: true }, 3, 1],
    ["three equal channels as mono", { bits: 24 }, { order: [0, 0, 0], up: true, pad: 1 }, 1, 1],
    ["Y800", { codec: "Y800" }, {}, 1, 1],
    ["Y16", { codec: "Y16 ", bits: 16 }, { bytes: 2 }, 1, 2],
  ])("reads %s", async (_, fields, options, planes, bytes) => {
    await expectFrames(save(".avi", avi(fields, chunks(3, options))), 3, planes, bytes);
  });

  it("passes over sound, padding and dropped frames, and follows AVIX beyond 4 GB", async () => {
    const [first, second, third] = chunks(3);
    const sound = riffChunk("00wb", Buffer.alloc(999));
    const start = avi({ codec: "GREY" }, [riffChunk("LIST", "rec ", sound, first), riffChunk("01dc"), second]);
    const path = save(".avi", start, Buffer.from("JUNK\xfe\xff\xff\xff", "latin1"));
    const rest = riffChunk("RIFF", "AVIX", riffChunk("LIST", "movi", third, riffChunk("ix01", Buffer.alloc(24))));
    const file = openSync(path, "r+");
    writeSync(file, rest, 0, rest.length, start.length + 8 + 0xfffffffe);
    closeSync(file);
    await expectFrames(path, 3);
  });

  it("keeps the whole frames of a file that was cut off", async () => {
    const path = save(".avi", avi({ codec: "Y800" }, chunks(3)).subarray(0, -50));
    await expectFrames(path, 2);
    expect((await inspectImage(path)).flaw).toBe("is cut off or damaged after frame 2");
  });

  it("names what it cannot read, and says how to convert it", async () => {
    const read = (fields: object) => readHeader(save(".avi", avi(fields, chunks(1))));
    await expect(read({ codec: "MJPG" })).rejects.toThrow(/codec is MJPG \(Motion JPEG\).*ffmpeg -i IN\.avi/);
    await expect(read({ palette: ramp.toReversed() })).rejects.toThrow(/palette.*ffmpeg/);
    await expect(readHeader(save(".MOV", stored(0)))).rejects.toThrow(/compressed video.*ffmpeg -i IN\.MOV/);
  });
});

it("either reads a damaged video to its last frame, or names the file", async () => {
  let state = 9;
  const random = (below: number) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return (state >>> 8) % below;
  };
  const order = [2, 1, 0];
  const originals = [
    [
      ".ser",
      Buffer.concat([serHeader({ ...size, colour: 101, depth: 16, count: 2 }), ...frames(2, { order, bytes: 2 })]),
    ],
    [".avi", avi({ bits: 24 }, chunks(3, { order, pad: 1 }))],
  ] as const;
  const outcomes = { read: 0, refused: 0 };
  for (let trial = 0; trial < 400; trial++) {
    const [extension, original] = originals[trial % 2];
    const bytes = Buffer.from(original.subarray(0, random(3) ? undefined : random(original.length)));
    for (let hits = random(8); hits > 0; hits--) bytes[random(trial % 2 ? 360 : 42)] = [0, 255, random(256)][random(3)];
    const layouts = await openEveryFrame(save(extension, bytes)).catch((error) => {
      expect(error).toMatchObject({
        code: "bad_file",
        message: expect.stringMatching(/^video\d+\.\w+ could not be read: its? /),
      });
    });
    outcomes[layouts ? "read" : "refused"]++;
    for (const last of layouts?.slice(-1) ?? []) {
      for (let plane = 0; plane < last.planes; plane++) readRegion(last, plane, { ...last, x: 0, y: 0 });
    }
  }
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(50);
});
