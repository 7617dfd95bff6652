title: Smart telescope
summary: Many short frames with field rotation and no calibration frames, as from a Seestar or a Dwarf.
suits: smart-telescope
steps:
  - module: calibrate
  - module: register
    min_lights: 2
  - module: stack
  - module: crop
    reason: The field turns as an alt-azimuth mount tracks, which leaves the corners thinly covered.
  - module: background
    reason: There are no flats and the lens is small, so the sky is seldom even.
  - module: color_calibrate
    reason: The sky and the camera both tint the image, so the stars are used to find white.
  - module: denoise
    parameters: { method: learned }
    reason: Noise is measured and lowered while the data is still linear, where it is simplest.
  - module: stretch
    parameters: { method: hyperbolic, background: 0.12 }
    reason: The stack is linear and looks almost black. A hyperbolic curve lifts the faint light and keeps stars small.
  - module: remove_green
    reason: Almost nothing in the sky is green, so what remains of it is cast and noise.
  - module: saturation
    reason: Stretching pales colours, so they are brought back everywhere but in the sky.
  - module: export
    reason: Saves a JPEG to share. The linear stack is kept as FITS for further work.
