// A laid-out chart as a picture of its own, to lay over an export.
import type { Size } from "../../formats/image";
import type { Drawing, Ink } from "./schema";

const COLOURS: Record<Ink, string> = { object: "#8fe6bd", star: "#f2d08a", grid: "#9db4e8", key: "#f0f2f8" };

export function escapeXml(text: string): string {
  return text.replace(/\p{Cc}/gu, " ").replace(/[<>&]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

export function svgOf({ lines, labels }: Drawing, { width, height }: Size, em: number): string {
  const paths = lines.map(
    ({ path, ink }) =>
      `<path d="${path}" fill="none" stroke="${COLOURS[ink]}" stroke-width="${em / 13}" opacity="${ink === "grid" ? 0.3 : 0.85}"/>`,
  );
  const texts = labels.flatMap(({ text, ink, box }) =>
    [`stroke="#000" stroke-width="${em / 5}" stroke-linejoin="round" opacity="0.6"`, `fill="${COLOURS[ink]}"`].map(
      (paint) => `<text x="${box.x + box.width / 2}" y="${box.y + em}" ${paint}>${escapeXml(text)}</text>`,
    ),
  );
  const style = `font-family="Helvetica, Arial, DejaVu Sans, sans-serif" font-size="${em}" text-anchor="middle"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" ${style}>${[...paths, ...texts].join("")}</svg>`;
}
