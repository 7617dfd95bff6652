title: Narrowband
summary: A false-colour picture from hydrogen, oxygen and, if there is any, sulphur.
suits: narrowband
upgrade:
  unless: [hdr, look]
  reason: A newer plan keeps more of the nebula, brightens the subject and keeps the stars small.
steps:
  - module: calibrate
  - module: register
    min_lights: 2
  - module: stack
  - module: combine
    parameters: { natural_stars: true, blend_lines: true }
    reason: Each emission line was stacked by itself, so the stacks are aligned and matched into a palette.
  - module: solve
    reason: The stars tell where the picture lies on the sky, which the later steps make use of.
  - module: crop
    reason: Dithering and drift leave the edges covered by fewer frames, and noisy.
  - module: background
    parameters: { method: glow, avoid_objects: true }
    reason: Light pollution and moonlight slope across the field, and would hide faint detail once stretched.
  - module: deconvolve
    parameters: { method: learned, amount: auto }
    reason: Air and optics blur the detail. It is sharpened as far as the signal allows.
  - module: separate_stars
    parameters: { method: learned }
    reason: The stars are set aside, so that the subject can be stretched hard without bloating them.
  - module: denoise
    parameters: { method: learned }
    reason: Noise is measured and lowered while the data is still linear, where it is simplest.
  - module: stretch
    parameters: { method: subject, background: 0.08 }
    reason: The stack is linear and looks almost black. The subject is lifted as far as its noise allows.
  - module: hdr
    reason: A stretch flattens bright cores, so their structure is brought back.
  - module: remove_green
    reason: Little in the sky is green, so what remains of it is mostly cast and noise.
  - module: local_contrast
    reason: Dust lanes, arms and filaments stand out better with more contrast at their own size.
  - module: saturation
    reason: Stretching pales colours, so they are brought back everywhere but in the sky.
  - module: look
    reason: Natural changes nothing. Another look gives the picture another character in one click.
  - module: add_stars
    reason: The stars return with a gentler stretch of their own, so they stay small.
  - module: annotate
    reason: Names what the picture shows, as a layer in the viewer and in a second JPEG.
  - module: export
    reason: Saves a JPEG to share. The linear stack is kept as FITS for further work.
