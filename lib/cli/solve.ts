import { randomUUID } from "node:crypto";
import { rename, rm } from "node:fs/promises";
import { dirname } from "node:path";
import { fileError } from "../file-error";
import { writeFits } from "../formats/fits-writer";
import { withWcs } from "../formats/geometry/wcs";
import { readImage } from "../formats/reader";
import { historyCard } from "../modules/filters/cards";
import type { Loaded } from "../modules/filters/contract";
import { locate } from "../modules/sky/locate";
import { diskPath } from "../paths";
import { titleOf } from "../sky/catalogues/objects";
import { pointingOf } from "../sky/describe";
import { objectsIn } from "../sky/field";
import { formatPlace, partOfPicture } from "../sky/wording";
import { convertFile, outputFault, requireFolderOf } from "../workflow/lone/convert-file";
import { isSameFormat } from "../workflow/outputs";
import { EXIT, print, printJson, tell, UsageError } from "./output";

const ENDINGS_WITH_WCS = [".fits", ".fit", ".fts", ".xisf"];
const MOST_PRINTED = 20;

async function writeSolved(output: string, { image, cards }: Loaded): Promise<void> {
  const partial = diskPath(dirname(output), `.noxara-${randomUUID()}.fits`);
  try {
    writeFits(partial, image, cards);
    await (isSameFormat(partial, output) ? rename : convertFile)(partial, output);
  } catch (error) {
    throw fileError(error, output);
  } finally {
    await rm(partial, { force: true });
  }
}

export async function solve(
  from: string,
  options: { json?: boolean; blind?: boolean; gaia?: boolean; out?: string },
): Promise<number> {
  const [input, output] = [diskPath(from), options.out && diskPath(options.out)];
  if (output) {
    const fault = await outputFault(output, [input], ENDINGS_WITH_WCS);
    if (fault) throw new UsageError(fault);
    await requireFolderOf(output);
  }
  const { image, cards } = await readImage(input);
  const { blind = false } = options;
  const located = await locate({ image, cards }, { blind, gaia: options.gaia ? new AbortController() : undefined });
  if (!("wcs" in located)) {
    if (options.json) printJson({ solved: false, reason: located.reason });
    else tell(`Not solved. ${located.reason}`);
    return EXIT.failure;
  }
  if (output)
    await writeSolved(output, { image, cards: [...withWcs(cards, located.wcs), historyCard("solve", { blind })] });
  const [pointing, placed] = [pointingOf(located), objectsIn(located.wcs, image)];
  if (options.json) {
    const objects = placed.map(({ object: { names, commonNames, kind, ra, dec, magnitude }, ellipse }) => {
      const [x, y] = [ellipse.x, ellipse.y].map((value) => Number(value.toFixed(1)));
      return { name: names[0], other_names: [...names.slice(1), ...commonNames], kind, ra, dec, magnitude, x, y };
    });
    printJson({ solved: true, ...pointing, objects, output });
    return EXIT.success;
  }
  print(`Centre:   ${formatPlace(pointing)} (${pointing.ra}°, ${pointing.dec}°)`);
  print(`Scale:    ${pointing.scale_arcsec}″ a pixel`);
  print(
    `Rotation: the top is ${pointing.rotation}° east of north${pointing.mirrored ? ", and the image is mirrored" : ""}`,
  );
  print(`Fit:      ${pointing.stars_matched} stars of ${located.catalogue}, to ${pointing.error_arcsec}″`);
  for (const { object, ellipse } of placed.slice(0, MOST_PRINTED))
    print(`  ${titleOf(object)}: ${object.kind}, ${partOfPicture(ellipse, image)}`);
  if (placed.length > MOST_PRINTED) print(`  and ${placed.length - MOST_PRINTED} more, which --json lists`);
  return EXIT.success;
}
