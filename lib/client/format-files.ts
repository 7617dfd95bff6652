import { formatCount } from "./format";

/** Such as "20 darks", "1 video of 3,000 frames" or "2 flat videos of 400 frames in all". `files` includes the videos. */
export function formatFiles(
  files: number,
  noun: string,
  { videos = 0, video_frames: frames = 0 }: { videos?: number; video_frames?: number },
): string {
  const stills = formatCount(files - videos, noun);
  if (videos === 0) return stills;
  const kind = noun === "light" ? "video" : `${noun.replace(" frame", "")} video`;
  const counted = `${formatCount(videos, kind)} of ${formatCount(frames, "frame")}${videos > 1 ? " in all" : ""}`;
  return videos === files ? counted : `${stills} and ${counted}`;
}
