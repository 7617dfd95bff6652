// Packs the catalogues in data/sky from their packages. data/sky/README.md says where those come from.
import { writeFileSync } from "node:fs";
import { packagePath } from "../../lib/paths";
import { FILES } from "../../lib/sky/catalogues/files";
import type { ObjectRow } from "../../lib/sky/catalogues/objects";
import { packQuads } from "../../lib/sky/catalogues/quads";
import { packStars } from "../../lib/sky/catalogues/stars";
import { chooseQuads } from "./choose-quads";
import { readObjects, readStarNames, readTycho } from "./sources";

function write(name: string, contents: Buffer | string): void {
  writeFileSync(packagePath("data", "sky", name), contents);
  console.log(`${name}: ${(Buffer.byteLength(contents) / 1e6).toFixed(2)} MB`);
}

function writeRows(name: string, rows: ObjectRow[]): void {
  const lines = rows.sort((a, b) => a[4] - b[4]).map((row) => JSON.stringify(row));
  write(name, `[\n${lines.join(",\n")}\n]\n`);
}

const [tychoFolder, ongcDatabase, starNames] = process.argv.slice(2);
if (!starNames) throw new Error("Usage: npm run catalogues -- TYCHO2_FOLDER ONGC_DB STARNAMES_JSON");
const stars = readTycho(tychoFolder);
writeRows(FILES.objects, readObjects(ongcDatabase));
writeRows(FILES.names, readStarNames(starNames, stars));
write(FILES.stars, packStars(stars.splice(0)));
// Quads name their stars by their place in the packed file, so they are chosen from that.
write(FILES.quads, packQuads(chooseQuads()));
