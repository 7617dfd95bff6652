const DESIGNATIONS = [
  /\b(comet|asteroid)\b/i,
  // C/2023 A3, also as it is written in a file's name.
  /^[CPDIA][/_ -]?(19|20)\d\d[_ -]?[A-Z]{1,2}\d/i,
  // 12P/Pons-Brooks and 3I/ATLAS.
  /^\d{1,3}[PDI]($|[/_ -])/,
  // 1992 JB and (433) Eros.
  /^(19|20)\d\d[_ ]?[A-Z]{2}\d{0,3}$/,
  /^\(\d+\) ?[A-Z]/i,
];

/** Whether an object's name is that of a comet or an asteroid. */
export function namesMover(object: string | null): boolean {
  return DESIGNATIONS.some((pattern) => pattern.test(object?.trim() ?? ""));
}
