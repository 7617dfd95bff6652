// Each field holds three planes of a grid: the shifts across and down, and the sharpness, which is negative off the frame.
import { selectInPlace } from "./statistics";
import type { Point } from "./transform";

/**
 * The air's distortion averages to nothing, so what the fields have in common is the reference's own. Takes that out,
 * and gives the root mean square of what is left at each point, beyond each frame's `start`.
 */
export function removeCommonShift(fields: Float32Array[], starts: Point[]): Float32Array {
  const count = fields[0].length / 3;
  const [sumX, sumY, squares, seen] = [0, 1, 2, 3].map(() => new Float64Array(count));
  for (const [frame, field] of fields.entries()) {
    for (let i = 0; i < count; i++) {
      if (field[2 * count + i] < 0) continue;
      const x = field[i] - starts[frame].x;
      const y = field[count + i] - starts[frame].y;
      sumX[i] += x;
      sumY[i] += y;
      squares[i] += x * x + y * y;
      seen[i]++;
    }
  }
  const [meanX, meanY] = [sumX, sumY].map((sums) => sums.map((total, i) => total / seen[i] || 0));
  for (const field of fields) {
    for (let i = 0; i < count; i++) {
      field[i] -= meanX[i];
      field[count + i] -= meanY[i];
    }
  }
  return Float32Array.from(squares, (total, i) => Math.sqrt(total / seen[i] - meanX[i] ** 2 - meanY[i] ** 2) || 0);
}

/** Turns each sharpness into a weight: 1 for the `kept` sharpest at its point, else 0. Says which frames have any. */
export function chooseAtEachPoint(fields: Float32Array[], kept: number): boolean[] {
  const count = fields[0].length / 3;
  const isUsed = fields.map(() => false);
  const values = new Float32Array(fields.length);
  for (let at = 2 * count; at < 3 * count; at++) {
    for (let frame = 0; frame < fields.length; frame++) values[frame] = fields[frame][at];
    const least = selectInPlace(values, Math.max(0, fields.length - kept));
    // Ties go to the frames that come first, which are the sharpest as a whole.
    let tiesLeft = kept - values.reduce((above, value) => above + Number(value > least), 0);
    for (let frame = 0; frame < fields.length; frame++) {
      const value = fields[frame][at];
      const isKept = value > least || (value === least && tiesLeft-- > 0);
      fields[frame][at] = Number(isKept);
      isUsed[frame] ||= isKept;
    }
  }
  return isUsed;
}
