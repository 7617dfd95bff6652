const ACRONYMS = new Set(["fwhm", "snr", "rms", "mad", "adu", "rgb", "fits", "jpeg", "png", "tiff", "cfa", "ra"]);

/** By the last word of a measurement's name. */
const UNITS = new Map([
  ["px", " px"],
  ["adu", " ADU"],
  ["percent", "%"],
  ["arcsec", "″"],
  ["deg", "°"],
  ["degrees", "°"],
  ["c", " °C"],
  ["celsius", " °C"],
  ["mm", " mm"],
  ["ms", " ms"],
  ["kb", " kB"],
  ["mb", " MB"],
]);

const wholeNumber = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });
const smallNumber = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });

/** "median_fwhm" becomes "Median FWHM". */
export function formatName(name: string): string {
  const words = name.split("_").map((word) => (ACRONYMS.has(word) ? word.toUpperCase() : word));
  return words.join(" ").replace(/^./, (letter) => letter.toUpperCase());
}

export function formatValue(value: unknown): string {
  if (typeof value === "number") return (Math.abs(value) >= 100 ? wholeNumber : smallNumber).format(value);
  if (typeof value === "boolean") return value ? "Yes" : "No";
  if (Array.isArray(value)) return value.map(formatValue).join(", ") || "None";
  if (value === null || value === undefined) return "None";
  return typeof value === "string" ? value : JSON.stringify(value);
}

export function formatDuration(seconds: number): string {
  if (seconds < 0.9995) return `${Math.round(seconds * 1000)} ms`;
  if (seconds < 59.5) return `${Number(seconds.toFixed(seconds < 10 ? 1 : 0))} s`;
  const [count, larger, smaller] =
    seconds < 3599.5 ? [Math.round(seconds), "min", "s"] : [Math.round(seconds / 60), "h", "min"];
  return `${Math.floor(count / 60)} ${larger}${count % 60 ? ` ${count % 60} ${smaller}` : ""}`;
}

/** Moves the unit from the end of a measurement's name to its value. */
export function formatMeasurement(name: string, value: unknown): { label: string; text: string } {
  const [, stem = name, suffix = ""] = /^(.+)_([a-z]+)$/.exec(name) ?? [];
  // Frames whose headers give no exposure add up to none.
  if (stem.endsWith("exposure") && value === 0) return { label: formatName(stem), text: "Unknown" };
  if (suffix === "seconds" && typeof value === "number")
    return { label: formatName(stem), text: formatDuration(value) };
  if (suffix === "bytes" && typeof value === "number") {
    return value < 1e6 ? formatMeasurement(`${stem}_kb`, value / 1e3) : formatMeasurement(`${stem}_mb`, value / 1e6);
  }
  const unit = UNITS.get(suffix);
  if (unit === undefined) return { label: formatName(name), text: formatValue(value) };
  return { label: formatName(stem), text: formatValue(value) + (value === null ? "" : unit) };
}

export function formatCount(count: number, noun: string, plural = `${noun}s`): string {
  return `${wholeNumber.format(count)} ${count === 1 ? noun : plural}`;
}

export function fileName(path: string): string {
  return path.split(/[\\/]/).at(-1) ?? path;
}
