import { basename } from "node:path";
import type { ToolContext, ToolOutput } from "../lib/agent/tool";
import { readHeader } from "../lib/formats/reader";
import { resolveVisible } from "./support/visible-paths";

const MOST_CARDS = 60;
/** Long or repeated cards, which are given only when asked for. */
const BULKY_KEYWORD = /^(HISTORY|COMMENT|(A|B|AP|BP)_\d+_\d+|)$/;

type Arguments = { file_path: string; keywords?: string[] };

export default async function getFitsMeta(args: Arguments, context: ToolContext): Promise<ToolOutput> {
  const { width, height, planes, cards } = await readHeader(resolveVisible(args.file_path, context));
  const wanted = args.keywords?.map((keyword) => keyword.toUpperCase()) ?? [];
  const chosen = cards.filter(({ keyword }) =>
    wanted.length > 0 ? wanted.includes(keyword) : !BULKY_KEYWORD.test(keyword),
  );
  const shown = chosen.slice(0, MOST_CARDS);
  const entries = shown.map(({ keyword }) => {
    const values = shown.filter((card) => card.keyword === keyword).map(({ value }) => value);
    return [keyword, values.length === 1 ? values[0] : values];
  });
  return {
    summary: `Read the header of ${basename(args.file_path)} (${width}×${height})`,
    data: { width, height, planes, cards: Object.fromEntries(entries), cards_not_shown: cards.length - shown.length },
  };
}
