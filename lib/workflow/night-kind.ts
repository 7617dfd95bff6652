// What kind of picture a night's lights were taken for.

import { basename } from "node:path";
import type { FrameInfo } from "../frames/frame";
import { groupBy, isLucky } from "../frames/grouping";
import { stackFilterOf, targetKeyOf } from "../frames/light-groups";
import { DUAL_BAND } from "../frames/stack-choice";
import { COLOURS } from "../modules/combining/palettes";
import { assignInputs, bandOf } from "./branches/bands";
import type { Template } from "./templates";

const SMART_TELESCOPE = /seestar|dwarf|vespera|stellina|vaonis|unistellar|evscope|equinox ?2|odyssey|celestron origin/i;

function isColour({ bayer, planes }: FrameInfo): boolean {
  return bayer !== null || planes === 3;
}

/** For each target, the groups that make a colour picture together, by their input of `combine`. */
export function paletteSets<Group>(groups: Group[], lightOf: (group: Group) => FrameInfo): Map<string, Group>[] {
  const alone = groups.filter((group) => isColour(lightOf(group))).map((group) => new Map([["dual_band", group]]));
  const mono = groups.filter((group) => !isColour(lightOf(group)));
  const sets = groupBy(mono, (group) => targetKeyOf(lightOf(group)))
    .map((alike) => assignInputs(alike, (group) => stackFilterOf(lightOf(group))))
    .filter(({ size }) => size > 0);
  return [...sets, ...alone];
}

/** Each red video with the green and the blue one of the same turn of the filter wheel. */
export function rgbSets<Group>(groups: Group[], lightOf: (group: Group) => FrameInfo): Map<string, Group>[] {
  const takenAt = (group: Group): string => `${lightOf(group).date} ${basename(lightOf(group).path)}`;
  const mono = groups.filter((group) => !isColour(lightOf(group)));
  const inOrder = mono.sort((a, b) => takenAt(a).localeCompare(takenAt(b), "en", { numeric: true }));
  return groupBy(inOrder, (group) => targetKeyOf(lightOf(group))).flatMap((alike) => {
    const [reds, greens, blues] = ["R", "G", "B"].map((name) =>
      alike.filter((group) => stackFilterOf(lightOf(group)) === name),
    );
    return reds
      .slice(0, Math.min(greens.length, blues.length))
      .map((red, turn) => new Map(Object.entries({ red, green: greens[turn], blue: blues[turn] })));
  });
}

function kindOfLuckyNight(lights: FrameInfo[]): { kind: Template["suits"]; reason: string } {
  const sign = lights[0].video_frames
    ? "A video is for lucky imaging of a planet, the Moon or the Sun, which keeps its sharpest moments."
    : "The lights show a planet, the Moon or the Sun and no field of stars, so their sharpest moments are kept.";
  if (lights.some(isColour)) return { kind: "planetary-colour", reason: `${sign} The frames are in colour.` };
  if (rgbSets(lights, (light) => light).length === 0)
    return { kind: "planetary-mono", reason: `${sign} The frames are mono.` };
  return { kind: "planetary-colour", reason: `${sign} The R, G and B filters together make a colour picture.` };
}

/** `lights` holds one light of each stack, the largest stack's first. */
export function kindOfNight(lights: FrameInfo[]): { kind: Template["suits"]; reason: string } {
  const [light] = lights;
  if (isLucky(light)) return kindOfLuckyNight(lights);
  if (!isColour(light)) {
    const [set] = paletteSets(
      lights.filter((each) => !isColour(each)),
      (each) => each,
    );
    if (!set)
      return {
        kind: "mono",
        reason: "The lights have one plane and no Bayer pattern, so they come from a mono camera.",
      };
    const filters = new Intl.ListFormat("en-GB").format([...set.values()].map((each) => stackFilterOf(each) ?? ""));
    const [red, green, blue] = COLOURS.map((name) => set.get(name)).map((each) => each && stackFilterOf(each));
    const order = red && bandOf(green) !== "G" ? ` ${red} becomes red, ${green} green and ${blue} blue.` : "";
    return {
      kind: set.has("red") ? "lrgb" : "narrowband",
      reason: `A mono camera took the lights through ${filters}, which together make a colour picture.${order}`,
    };
  }
  if (SMART_TELESCOPE.test(`${light.camera} ${light.telescope}`)) {
    return {
      kind: "smart-telescope",
      reason: "The headers name a smart telescope, whose short frames turn through the night.",
    };
  }
  if (lights.every((each) => DUAL_BAND.test(stackFilterOf(each) ?? ""))) {
    return {
      kind: "dual-band",
      reason: "A colour camera took the lights through a dual-band filter, which passes only hydrogen and oxygen.",
    };
  }
  const sign = light.bayer ? `a Bayer pattern (${light.bayer})` : "three colour planes";
  return { kind: "colour", reason: `The lights have ${sign}, so they come from a colour camera.` };
}
