title: Narrowband
summary: A false-colour picture from hydrogen, oxygen and, if there is any, sulphur.
suits: narrowband
steps:
  - module: calibrate
  - module: register
    min_lights: 2
  - module: stack
  - module: combine
    parameters: { natural_stars: true, blend_lines: true }
    reason: Each emission line was stacked by itself, so the stacks are aligned and matched into a palette.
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
  - module: remove_green
    reason: Almost nothing in the sky is green, so what remains of it is cast and noise.
  - module: local_contrast
    reason: Emission nebulae are full of filaments and dust lanes that a stretch flattens.
  - module: saturation
    reason: Stretching pales colours, so they are brought back everywhere but in the sky.
  - module: export
    reason: Saves a JPEG to share. The linear stack is kept as FITS for further work.
