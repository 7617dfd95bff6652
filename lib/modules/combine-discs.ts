// What `combine` does differently for lucky stacks, which have no stars.
import { NoxaraError } from "../errors";
import type { Image } from "../formats/image";
import type { SubjectKind } from "../imaging/disc";
import { LEAST_CORRELATION, matchSubject, translation } from "../imaging/disc-alignment";
import { measureDisc } from "../imaging/disc-levels";
import { joinPlanes } from "../imaging/geometry";
import { luminanceOf, withLuminance } from "../imaging/luminance";
import { rounded } from "../imaging/statistics";
import type { Transform } from "../imaging/transform";
import type { Decider } from "../recorder";

export type NamedImage = [name: string, image: Image];

/** Light below this share of the disc's takes the luminance in grey. */
const FAINT_SHARE = 0.01;

export function fitByDetail(
  [referenceName, reference]: NamedImage,
  [name, image]: NamedImage,
  kind: SubjectKind,
  step: Decider,
): Transform {
  const shift = matchSubject(reference, image, kind);
  if (shift.correlation < LEAST_CORRELATION) {
    throw new NoxaraError(
      "failed",
      `The detail of the ${name} stack does not match that of the ${referenceName} stack. Connect stacks of one target, taken minutes apart.`,
    );
  }
  const [x, y] = [shift.x, shift.y].map((length) => Number(length.toFixed(2)));
  step.decide({
    parameter: `${name}_alignment`,
    value: "shift",
    reason: `The detail of the ${name} stack lies ${x} px to the right of the ${referenceName} one's, and ${y} px below it.`,
    evidence: { shift_px: [x, y], correlation: rounded(shift.correlation, 2) },
  });
  return translation(shift);
}

/** Each video has its own exposure and gain, so their ratios say nothing of colour. `balance_disc` sets that. */
export function mixDiscs(images: Image[], kind: SubjectKind, step: Decider): Image {
  const levels = images.map((image) => measureDisc(image, kind));
  const lights = levels.map(({ lights: [light] }) => light);
  const gains = lights.map((light) => (light > 0 ? rounded(lights[1] / light, 4) : 1));
  step.decide({
    parameter: "gains",
    value: gains,
    reason: `The skies are taken off, and these gains make the ${kind} equally bright in every stack.`,
    evidence: { disc_level: lights.map((light) => rounded(light, 4)) },
  });
  const matched = images.map((image, index) => {
    const [[sky], gain] = [levels[index].skies, gains[index]];
    return { ...image, data: image.data.map((value) => (value - sky) * gain) };
  });
  const colour = joinPlanes(matched.slice(0, 3));
  if (!matched[3]) return colour;
  const skies = [0, 1, 2].map(() => ({ median: 0, sigma: FAINT_SHARE * lights[1] }));
  return withLuminance(colour, luminanceOf(colour), matched[3], skies);
}
