title: Dual-band, colour camera
summary: Hydrogen in red and oxygen in teal, from a colour camera behind a dual-band filter.
suits: dual-band
steps:
  - module: calibrate
  - module: register
    min_lights: 2
  - module: stack
  - module: combine
    parameters: { natural_stars: true, blend_lines: true }
    reason: The filter passes only hydrogen and oxygen, so the two lines are taken apart and balanced.
  - module: crop
    reason: Dithering and drift leave the edges covered by fewer frames, and noisy.
  - module: background
    reason: Light pollution and moonlight slope across the field, and would hide faint detail once stretched.
  - module: denoise
    parameters: { method: learned }
    reason: Noise is measured and lowered while the data is still linear, where it is simplest.
  - module: stretch
    parameters: { method: hyperbolic, background: 0.12 }
    reason: The stack is linear and looks almost black. A hyperbolic curve lifts the faint light and keeps stars small.
  - module: local_contrast
    reason: Emission nebulae are full of filaments and dust lanes that a stretch flattens.
  - module: saturation
    reason: Stretching pales colours, so they are brought back everywhere but in the sky.
  - module: export
    reason: Saves a JPEG to share. The linear stack is kept as FITS for further work.
