import { expect, it } from "vitest";
import { chooseVoice, spokenText } from "./read-aloud";

it("never chooses a voice that speaks from a server", () => {
  const remote = { lang: "de-DE", localService: false, default: true };
  const [english, german] = ["en-GB", "de-AT"].map((lang) => ({ lang, localService: true, default: false }));
  expect(chooseVoice([remote, english, german], "de-DE")).toBe(german);
  expect(chooseVoice([remote, english], "de-DE")).toBe(english);
  expect(chooseVoice([remote], "de-DE")).toBeUndefined();
});

it("reads words without their markup, and a tool's summary only where there are none", () => {
  const tool = { type: "tool", summary: "Sigma set to 2" };
  const text = { type: "text", text: "- **Stack** uses `sigma_clip` at -10 °C, see [why](/docs)" };
  expect(spokenText({ parts: [tool, text] })).toBe("Stack uses sigma clip at -10 °C, see why");
  expect(spokenText({ parts: [tool] })).toBe("Sigma set to 2");
});
