/** Such as "15 Jan 2025, 21:04", by the browser's clock. */
export function formatMoment(iso: string): string {
  return new Date(iso).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
}
