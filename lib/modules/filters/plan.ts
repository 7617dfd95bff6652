// Has a filter make its decisions, and keeps the result's header in step with them.

import { existsSync } from "node:fs";
import type { Decision, DecisionValue } from "../../decision";
import { NoxaraError } from "../../errors";
import type { Affine, Move } from "../../formats/geometry/affine";
import { fieldMapOf, withFieldMap } from "../../formats/geometry/field";
import { moveCards } from "../../formats/geometry/move-cards";
import type { Card, Image, Size } from "../../formats/image";
import { subjectKindOf } from "../../imaging/subject-card";
import { diskPath } from "../../paths";
import { dataFault, NOT_COLOUR } from "../info";
import type { InputMove } from "../module";
import { historyCard, isLinear, STRETCHED, withCard } from "./cards";
import {
  type Connected,
  endsLinear,
  type Filter,
  Finished,
  type ImageContext,
  MASK,
  type PlanContext,
} from "./contract";
import { remember } from "./remember";

/** Where a filter's work is recorded, and what it computes on. */
export type Workshop = Pick<ImageContext, "decide" | "measure" | "warn" | "executor" | "attach" | "setCard"> & {
  moved?(move: InputMove): void;
  keptIn?: string[];
};

/** An input as a plan sees it: whole, or as a sketch. `size` is the full size either way. */
export type Seen = { image: Image; size: Size; cards: readonly Card[]; survey: ImageContext["survey"] };

export type Planned = {
  filter: Filter;
  /** Null where the image stays as it is. */
  plan: unknown;
  move?: Move;
  /** The result's full size. */
  size: Size;
  /** From the result's pixels to per cent of the uncropped image. */
  toField: Affine;
  /** Whether the result is linear data of a star field, which is stretched hard before it is seen. */
  isFaint: boolean;
  /** Lets the filter measure its result, and gives that result's header. */
  conclude(result: Omit<Seen, "cards">): Card[];
};

export function seenWhole(image: Image): Omit<Seen, "cards"> {
  return { image, size: { width: image.width, height: image.height }, survey: (measure) => remember(image, measure) };
}

export function requireOneSize([first, ...others]: Connected<{ size: Size }>[]): void {
  const show = ({ width, height }: Size): string => `${width}×${height}`;
  const odd = others.find(({ size }) => show(size) !== show(first.size));
  if (!odd) return;
  throw new NoxaraError(
    "invalid",
    `Input ${odd.port} is ${show(odd.size)} and ${first.port} is ${show(first.size)}. Connect images of one size.`,
  );
}

function lookingAt({
  image,
  size,
  survey,
}: Omit<Seen, "cards">): Pick<PlanContext, "scale" | "size" | "survey" | "inspect"> {
  const inspect: PlanContext["inspect"] = (measure, ...rest) => remember(image, measure, ...rest);
  return { scale: image.width / size.width, size, survey, inspect };
}

function isFit(filter: Filter, { image, cards }: Seen, warn: Workshop["warn"]): boolean {
  const fault = dataFault(filter, isLinear(cards));
  if (fault) warn(fault);
  if (!filter.needs?.colour || filter.acceptsMono || image.planes === 3) return true;
  warn(NOT_COLOUR);
  return false;
}

export async function planFilter(
  filter: Filter,
  parameters: Record<string, unknown>,
  connected: Connected<Seen>[],
  workshop: Workshop,
): Promise<Planned> {
  const inputs = connected.filter(({ port }) => port !== MASK.name);
  const masks = connected.filter(({ port }) => port === MASK.name);
  const [first] = inputs;
  if (!first) throw new NoxaraError("invalid", "The inputs are nothing. Connect an image under Inputs and outputs.");
  // What stays out of a step's key has no effect, so it stays out of the history too.
  const keyed = (filter.identity?.(parameters) ?? parameters) as object;
  const resolved = {
    ...Object.fromEntries(Object.entries(parameters).filter(([name]) => name in keyed)),
    ...(masks.length > 0 && { masked: true }),
  };
  let cards = [...first.cards];
  const history: Card[] = [];
  const context: PlanContext = {
    ...workshop,
    ...lookingAt(first),
    linear: isLinear(cards),
    cards: first.cards,
    inputs: inputs.map((input) => ({ ...input, cards: [...input.cards] })),
    moved: (move) => workshop.moved?.(move),
    addHistory: (value) => history.push({ keyword: "HISTORY", value }),
    findKept: (name) => workshop.keptIn?.map((folder) => diskPath(folder, name)).find(existsSync),
    takeHeader(header): void {
      cards = [...header];
    },
    setCard(card): void {
      cards = withCard(cards, card);
      workshop.setCard?.(card);
    },
    decide<Value extends DecisionValue>(decision: Decision<Value>): Value {
      if (decision.parameter in resolved) Object.assign(resolved, { [decision.parameter]: decision.value });
      return workshop.decide(decision);
    },
  };
  const plan = isFit(filter, first, workshop.warn) ? await filter.plan(first.image, parameters, context) : null;
  const isRendered = plan !== null && !(plan instanceof Finished);
  const move = isRendered ? filter.move?.(plan) : undefined;
  if (move) {
    cards = moveCards(withFieldMap(cards, fieldMapOf(cards, first.size)), move);
    workshop.moved?.({ port: first.port, toInput: move.toInput });
  }
  const [made = first.image] = plan instanceof Finished ? plan.images : [];
  const isReshaped = made.width !== first.image.width || made.height !== first.image.height;
  const [width, height] = [made.width, made.height].map((side) => Math.round(side / context.scale));
  const size = move?.size ?? (isReshaped ? { width, height } : first.size);
  requireOneSize([
    ...(isRendered ? inputs : [first]),
    ...(masks.length > 0 ? [{ port: "the result", size }, ...masks] : []),
  ]);
  return {
    filter,
    plan,
    move,
    size,
    toField: fieldMapOf(cards, size),
    isFaint: isLinear(cards) && !endsLinear(filter) && !subjectKindOf(cards),
    conclude(result): Card[] {
      if (isRendered) filter.conclude?.(result.image, plan, { ...context, ...lookingAt(result) });
      return [
        ...cards,
        ...(endsLinear(filter) ? [STRETCHED] : []),
        historyCard(filter.name, resolved),
        ...history.splice(0),
      ];
    },
  };
}
