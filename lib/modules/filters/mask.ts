// The one place where a mask takes effect.
import type { Image } from "../../formats/image";
import { luminanceOf } from "../../imaging/luminance";
import { blankImage, planesOf } from "../../imaging/planes";

/**
 * `after` where the mask is 1 or more, and `before` where it is 0 or less or has no data. A colour mask weighs each
 * channel of a colour image by its own. With no `before`, the mask fades to black.
 */
export function blendByMask(before: Image | undefined, after: Image, mask: Image): Image {
  const result = blankImage(after.width, after.height, after.planes);
  const weights = planesOf(after.planes === 3 ? mask : luminanceOf(mask));
  const olds = planesOf(before ?? blankImage(after.width, after.height, 1));
  const news = planesOf(after);
  planesOf(result).forEach((target, plane) => {
    const [weight, old, wanted] = [weights[plane % weights.length], olds[plane % olds.length], news[plane]];
    for (let i = 0; i < target.length; i++) {
      const share = weight[i];
      target[i] = share >= 1 ? wanted[i] : share > 0 ? old[i] + share * (wanted[i] - old[i]) : old[i];
    }
  });
  return result;
}

/** Further outputs hold what was taken from the first, such as its stars, so outside the mask they are empty. */
export function maskOutputs(before: Image, outputs: Image[], mask: Image | undefined): Image[] {
  return mask ? outputs.map((after, index) => blendByMask(index === 0 ? before : undefined, after, mask)) : outputs;
}
