// How much of each kind of light a filter passes.

export type Passband = {
  hydrogen: number;
  oxygen: number;
  /** The lit rims of dust, where sulphur shines. */
  rim: number;
  scattered: number;
  dust: number;
  /** Dust dims blue most. */
  extinction: number;
  /** A white star's light, and how fast that grows with a star's warmth. */
  starlight: number;
  reddening: number;
};

export const PASSBANDS = {
  red: { hydrogen: 1, oxygen: 0.2, rim: 1, scattered: 0.16, dust: 1, extinction: 0.85, starlight: 1, reddening: 0.7 },
  green: {
    hydrogen: 0.1,
    oxygen: 0.62,
    rim: 0.42,
    scattered: 0.42,
    dust: 0.66,
    extinction: 1,
    starlight: 1,
    reddening: 0,
  },
  blue: {
    hydrogen: 0.17,
    oxygen: 1,
    rim: 0.2,
    scattered: 1,
    dust: 0.42,
    extinction: 1.15,
    starlight: 1,
    reddening: -1,
  },
  ha: {
    hydrogen: 1,
    oxygen: 0.4,
    rim: 0.6,
    scattered: 0.016,
    dust: 0.1,
    extinction: 0.8,
    starlight: 0.1,
    reddening: 0.9,
  },
  oiii: {
    hydrogen: 0.03,
    oxygen: 0.45,
    rim: 0,
    scattered: 0.07,
    dust: 0.06,
    extinction: 1.05,
    starlight: 0.12,
    reddening: -0.4,
  },
  sii: {
    hydrogen: 0.14,
    oxygen: 0.01,
    rim: 0.5,
    scattered: 0.014,
    dust: 0.09,
    extinction: 0.8,
    starlight: 0.09,
    reddening: 1,
  },
} satisfies Record<string, Passband>;

export type PassbandName = keyof typeof PASSBANDS;

export const COLOUR_BANDS: Passband[] = [PASSBANDS.red, PASSBANDS.green, PASSBANDS.blue];
