import { expect, it } from "vitest";
import { assignInputs } from "./bands";

it.each([
  [["B", "V", "R"], { red: "R", green: "V", blue: "B" }],
  [["U", "B", "V", "Rc", "Ic"], { red: "Rc", green: "V", blue: "B" }],
  [["Johnson V", "Cousins R", "Cousins I"], { red: "Cousins I", green: "Cousins R", blue: "Johnson V" }],
  // A header's g and r are read as G and R.
  [["G", "R", "i"], { red: "i", green: "R", blue: "G" }],
  [["up", "gp", "rp", "ip", "zs"], { red: "ip", green: "rp", blue: "gp" }],
  [["Sloan g'", "SDSS_r", "i'"], { red: "i'", green: "SDSS_r", blue: "Sloan g'" }],
  [["R", "G", "B", "V", "I"], { red: "R", green: "G", blue: "B" }],
  [["L", "R", "G", "B", "Ha"], { luminance: "L", red: "R", green: "G", blue: "B", ha: "Ha" }],
  [["R", "G", "B", "OIII"], { red: "R", green: "G", blue: "B" }],
  [["Ha 7nm", "Antlia OIII 4.5nm", "S2-6-5nm", "L"], { ha: "Ha 7nm", oiii: "Antlia OIII 4.5nm", sii: "S2-6-5nm" }],
  [["Ha 3nm", "Ha", "OIII"], { ha: "Ha 3nm", oiii: "OIII" }],
  [["R", "G", "IR", "L-eXtreme", "R-Leonis", null], {}],
])("makes the colours of %j", (filters, inputs) => {
  expect(Object.fromEntries(assignInputs(filters, (filter) => filter))).toEqual(inputs);
});
