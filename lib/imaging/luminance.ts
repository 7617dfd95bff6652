import type { Image } from "../formats/image";
import { blankImage, planesOf } from "./planes";
import { goldenShare, type Level, measureLevel } from "./statistics";

/** The mean of the planes. A mono image is returned as it is. */
export function luminanceOf(image: Image): Image {
  if (image.planes === 1) return image;
  const result = blankImage(image.width, image.height, 1);
  const [r, g, b] = planesOf(image);
  const { data } = result;
  for (let i = 0; i < data.length; i++) data[i] = (r[i] + g[i] + b[i]) / 3;
  return result;
}

/** Each plane's median, and its pixel noise from neighbours two apart, which gradients and nebulae do not raise. */
export function measureSkies(image: Image): Level[] {
  return planesOf(image).map((pixels) => {
    const count = Math.max(0, Math.min(20_000, pixels.length - 2));
    const differences = new Float32Array(count);
    for (let i = 0; i < count; i++) {
      const at = Math.floor(goldenShare(i) * (pixels.length - 2));
      differences[i] = pixels[at] - pixels[at + 2];
    }
    return {
      median: measureLevel(pixels, 20_000).median || 0,
      sigma: measureLevel(differences).sigma / Math.SQRT2 || 0,
    };
  });
}

/** Gives the image a new luminance. Light above `skies` keeps its colour; light near the noise changes in grey. */
export function withLuminance(image: Image, before: Image, after: Image, skies: Level[]): Image {
  if (image.planes === 1) return after;
  const sky = (skies[0].median + skies[1].median + skies[2].median) / 3;
  const faint = 3 * skies[1].sigma + 1e-9;
  const result = blankImage(image.width, image.height, 3);
  const [old, wanted, targets] = [before.data, after.data, planesOf(result)];
  planesOf(image).forEach((source, plane) => {
    const [target, own] = [targets[plane], skies[plane].median];
    for (let i = 0; i < source.length; i++) {
      const signal = old[i] - sky;
      const tint = (source[i] - own - signal) / (Math.abs(signal) + faint);
      target[i] = source[i] + (wanted[i] - old[i]) * (1 + tint);
    }
  });
  return result;
}
