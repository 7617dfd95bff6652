import { expect, it } from "vitest";
import { refuseGoingOnline, takenOffline } from "./online";

const online = { module: "solve", parameters: { gaia: true, blind: true } };

it("turns off only the switches that reach the network", () => {
  expect(takenOffline(online).parameters).toEqual({ blind: true });
});

it("refuses to turn one on, and lets it stay where the user has", () => {
  expect(() => refuseGoingOnline([takenOffline(online)], [online])).toThrow("only the user");
  expect(() => refuseGoingOnline([online], [online])).not.toThrow();
});
