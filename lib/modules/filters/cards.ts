// What a header says has been done to an image.
import type { Card } from "../../formats/image";

export const STRETCHED: Card = { keyword: "STRETCHD", value: true, comment: "Values are no longer linear in light" };

export const DENOISED_KEYWORD = "DENOISED";

export function isLinear(cards: readonly Card[]): boolean {
  return !cards.some(({ keyword, value }) => keyword === STRETCHED.keyword && value === true);
}

/** How many times lower the noise is than it was in the stack. */
export function noiseRemovedBy(cards: readonly Card[]): number {
  return Number(cards.find(({ keyword }) => keyword === DENOISED_KEYWORD)?.value) || 1;
}

export function withCard(cards: readonly Card[], card: Card): Card[] {
  return [...cards.filter(({ keyword }) => keyword !== card.keyword), ...(card.value === null ? [] : [card])];
}

export function historyCard(moduleName: string, parameters: Record<string, unknown>): Card {
  const settings = Object.entries(parameters).map(([name, value]) => `${name}=${value}`);
  return { keyword: "HISTORY", value: `Noxara ${moduleName}: ${settings.join(" ")}` };
}
