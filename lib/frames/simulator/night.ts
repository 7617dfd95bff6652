// A night of raw frames with a known answer. The same options give the same bytes.
import { mkdir } from "node:fs/promises";
import { dirname } from "node:path";
import { createFits } from "../../formats/fits-writer";
import type { Card, Size } from "../../formats/image";
import { diskPath } from "../../paths";
import type { FrameType } from "../frame";
import { addComet } from "./comet";
import { paintNebula } from "./nebula";
import { bandsOf, type LightOptions, NIGHT_DEFAULTS, type Night, type NightOptions } from "./options";
import type { Position } from "./pose";
import { Random } from "./random";
import { type Conditions, renderFlatPanel, renderSky } from "./render";
import { buildSensor, eachRow, expose, type HotPixel, type Sensor } from "./sensor";
import { type Star, scatterStars } from "./star-field";

const NIGHT_START_MS = Date.UTC(2025, 0, 15, 21);
const DOWNLOAD_SECONDS = 5;
const FOLDERS = { LIGHT: "lights", DARK: "darks", FLAT: "flats", BIAS: "bias", DARKFLAT: "darkflats" } as const;

export type TrueLight = Conditions & { path: string; cosmicRays: Position[]; satelliteEnds: Position[] | null };

/** Stars are placed on the undithered sky; `skyToFrame` finds them in a light. Defects are placed on the sensor. */
export type Truth = Size &
  Record<"darks" | "flats" | "bias" | "darkflats", string[]> & {
    stars: Star[];
    lights: TrueLight[];
    hotPixels: HotPixel[];
    coldPixels: Position[];
  };

/** `pixels` is reused from frame to frame. */
type Camera = { folder: string; night: Night; sensor: Sensor; pixels: Float32Array };

function conditionsOf(night: Night, index: number): Conditions {
  const random = new Random(night.seed, `conditions ${index}`);
  const reach = index === 0 ? 0 : night.ditherPx;
  const flipped = night.meridianFlipAt !== null && index >= night.meridianFlipAt;
  const {
    dx,
    dy,
    rotationDeg,
    cards: _,
    ...rest
  } = {
    dx: random.uniform(-reach, reach),
    dy: random.uniform(-reach, reach),
    rotationDeg: index * night.rotationDegPerFrame + (flipped ? 180 : 0),
    fwhmPx: night.fwhmPx * Math.exp(night.seeingSpread * random.normal()),
    skyAdu: night.skyAdu,
    cloud: 0,
    trailPx: 0,
    trailDeg: 0,
    starless: false,
    satellite: index === night.satelliteAt,
    ...night.overrides[index],
  };
  return { ...rest, pose: { dx, dy, rotationDeg } };
}

function secondsOf(night: Night, type: FrameType): number {
  if (type === "BIAS") return 0;
  return type === "LIGHT" || type === "DARK" ? night.exposureSeconds : night.flatExposureSeconds;
}

function cardsOf(night: Night, type: FrameType, index: number): Card[] {
  const seconds = secondsOf(night, type);
  const values: LightOptions["cards"] = {
    IMAGETYP: type,
    OBJECT: type === "LIGHT" ? night.object : null,
    "DATE-OBS": new Date(NIGHT_START_MS + 1000 * index * (seconds + DOWNLOAD_SECONDS)).toISOString(),
    EXPTIME: seconds,
    FILTER: type === "LIGHT" || type === "FLAT" ? night.filter : null,
    INSTRUME: "Simulated camera",
    TELESCOP: "Simulated refractor",
    FOCALLEN: 400,
    XBINNING: 1,
    GAIN: 100,
    "CCD-TEMP": -10,
    BAYERPAT: night.bayer,
    ...night.cards,
    ...(type === "LIGHT" ? night.overrides[index]?.cards : {}),
  };
  return Object.entries(values).map(([keyword, value]) => ({ keyword, value }));
}

/** Exposes the light that `pixels` holds, and saves it. */
async function capture(
  camera: Camera,
  type: FrameType,
  index: number,
): Promise<{ path: string; cosmicRays: Position[] }> {
  const { folder, night, sensor, pixels } = camera;
  const { width, height, rowOrder } = night;
  const cosmicRays = await expose(pixels, night, sensor, {
    seconds: secondsOf(night, type),
    cosmicRays: type === "LIGHT" || type === "DARK" ? night.cosmicRays : 0,
    // Nights that differ only in filter show one sky, but must not share their noise.
    random: new Random(night.seed, `${type} ${night.filter} ${index}`),
  });
  const name = [type.toLowerCase(), night.filter?.replace(/\W/g, ""), String(index + 1).padStart(3, "0")];
  const path = diskPath(folder, FOLDERS[type], `${name.filter(Boolean).join("_")}.fits`);
  await mkdir(dirname(path), { recursive: true });
  const file = createFits(path, { width, height, planes: 1 }, cardsOf(night, type, index), { sample: "u16", rowOrder });
  try {
    await eachRow(night, (y) => {
      const stored = rowOrder === "BOTTOM-UP" ? height - 1 - y : y;
      file.writeRegion(0, { x: 0, y: stored, width, height: 1 }, pixels.subarray(y * width));
    });
  } finally {
    file.close();
  }
  return { path, cosmicRays };
}

async function captureCalibration(camera: Camera, type: Exclude<FrameType, "LIGHT">): Promise<string[]> {
  const paths: string[] = [];
  for (let index = 0; index < camera.night[FOLDERS[type]]; index++) {
    if (type === "FLAT") await renderFlatPanel(camera.pixels, camera.night);
    else camera.pixels.fill(0);
    paths.push((await capture(camera, type, index)).path);
  }
  return paths;
}

/** Writes 16-bit frames into `lights`, `darks`, `flats`, `bias` and `darkflats` under `folder`. */
export async function simulateNight(folder: string, options: NightOptions = {}): Promise<Truth> {
  const night = { ...NIGHT_DEFAULTS, ...options };
  const { width, height } = night;
  const sensor = await buildSensor(night);
  const camera = { folder, night, sensor, pixels: new Float32Array(width * height) };
  const schedule = Array.from({ length: night.lights }, (_, index) => conditionsOf(night, index));
  const nebula = night.nebulaAdu > 0 ? await paintNebula(night, night.seed, bandsOf(night)) : null;
  const stars = scatterStars(
    night,
    nebula,
    schedule.map(({ pose }) => pose),
  );

  const lights: TrueLight[] = [];
  for (const [index, conditions] of schedule.entries()) {
    const random = new Random(night.seed, `satellite ${index}`);
    const satelliteEnds = await renderSky(camera.pixels, night, { stars, nebula }, conditions, random);
    addComet(camera.pixels, night, conditions, index);
    lights.push({ ...conditions, ...(await capture(camera, "LIGHT", index)), satelliteEnds });
  }
  return {
    width,
    height,
    stars,
    lights,
    darks: await captureCalibration(camera, "DARK"),
    flats: await captureCalibration(camera, "FLAT"),
    bias: await captureCalibration(camera, "BIAS"),
    darkflats: await captureCalibration(camera, "DARKFLAT"),
    hotPixels: sensor.hotPixels,
    coldPixels: sensor.coldPixels,
  };
}
