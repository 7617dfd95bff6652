import { expect, it } from "vitest";
import { formatDuration, formatMeasurement } from "./format";

it.each([
  [0.042, "42 ms"],
  [0.9996, "1 s"],
  [2.34, "2.3 s"],
  [59.7, "1 min"],
  [150, "2 min 30 s"],
  [3599.8, "1 h"],
  [9000, "2 h 30 min"],
])("writes %d seconds as %s", (seconds, text) => {
  expect(formatDuration(seconds)).toBe(text);
});

it.each([
  ["median_fwhm_px", 2.3456, "Median FWHM", "2.35 px"],
  ["total_exposure_seconds", 1440, "Total exposure", "24 min"],
  ["size_bytes", 224695, "Size", "225 kB"],
  ["frames_used", 1234, "Frames used", "1,234"],
  ["noise", [0.000123456, 0.5], "Noise", "0.000123, 0.5"],
  ["rotation_deg", null, "Rotation", "None"],
])("moves the unit of %s to its value", (name, value, label, text) => {
  expect(formatMeasurement(name, value)).toEqual({ label, text });
});
