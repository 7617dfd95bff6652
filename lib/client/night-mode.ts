const KEY = "noxara-night";

/** Runs before the first paint: one white flash costs twenty minutes of dark adaptation. */
export const RESTORE_NIGHT_MODE = `try{if(localStorage.getItem("${KEY}"))document.documentElement.dataset.night=""}catch{}`;

export function isNightMode(): boolean {
  return "night" in document.documentElement.dataset;
}

export function setNightMode(on: boolean): void {
  document.documentElement.toggleAttribute("data-night", on);
  localStorage.setItem(KEY, on ? "on" : "");
}

/** For `useSyncExternalStore`. */
export function watchNightMode(onChange: () => void): () => void {
  const observer = new MutationObserver(onChange);
  observer.observe(document.documentElement, { attributeFilter: ["data-night"] });
  return () => observer.disconnect();
}
