// Reads the frames that a clause names. Their names are no words, so the model is not asked.
import { Doubt } from "./intent";

const LONGEST_RANGE = 500;
const NOUN =
  "(?:the )?(?:(?:light )?frames?|subs?|lights?|files?|exposures?|images?|shots?|pics?|photos?)(?: numbers?| no\\.?)? ?";
const NAME = `["“']?#?[\\w.+-]*\\d[\\w.+-]*["”']?`;
export const FILE_NAME = `["“']?(?<![\\w.+-])(?:(?!step_)[\\w.+-]*_[\\w.+-]*\\d[\\w.+-]*|[\\w.+-]+\\.(?:fits?|fts|xisf))["”']?`;
const FRAMES = `(?<frames>(?:\\b${NOUN}${NAME}|${FILE_NAME})(?:(?:, and |, ?| and | & | to | through )(?:${NOUN})?${NAME})*)`;

export function framesIn(list: string): string[] {
  const bare = list.replace(new RegExp(`\\b${NOUN}(?=[\\s#\\d"“'])|\\b${NOUN}(?<= )|["“”'#]`, "gi"), "");
  return bare.split(/, and |, ?| and | & /).flatMap((item) => {
    const [, first, last] = (/^(\d+)(?: to | through |-)(\d+)$/.exec(item.trim()) ?? []).map(Number);
    if (last === undefined) return [item.trim()];
    if (last < first || last - first > LONGEST_RANGE)
      throw new Doubt(`I cannot read ${first} to ${last} as a range of frames.`);
    return Array.from({ length: last - first + 1 }, (_, index) => String(first + index));
  });
}

export function framesNamedIn(text: string): string[] {
  const lists = text.replace(/(?<=\d)\.(?!\w)/g, " .").match(new RegExp(FRAMES, "gi")) ?? [];
  return [...new Set(lists.flatMap(framesIn))];
}
