// The places at which a user has marked a comet, as the text of a parameter. Browser code imports this file.

/** A frame's file name, and a pixel of that frame once it is aligned. */
export type CometMark = { frame: string; x: number; y: number };

const MARK = /^(.+?)\s+(-?\d+(?:\.\d+)?)\s+(-?\d+(?:\.\d+)?)$/;

export function parseMarks(text: string): CometMark[] {
  const parts = text.split(";").flatMap((part) => part.trim() || []);
  return parts.map((part) => {
    const [, frame, x, y] = MARK.exec(part) ?? [];
    if (!frame) {
      throw new Error(
        `expected marks such as "Light_001.fit 512 300; Light_020.fit 640 310", but got ${JSON.stringify(part)}`,
      );
    }
    return { frame, x: Number(x), y: Number(y) };
  });
}

export function formatMarks(marks: CometMark[]): string {
  return marks.map(({ frame, x, y }) => `${frame} ${x.toFixed(1)} ${y.toFixed(1)}`).join("; ");
}
