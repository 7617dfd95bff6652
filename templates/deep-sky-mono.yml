title: Deep sky, mono camera
summary: One greyscale picture for each filter of a mono camera.
suits: mono
steps:
  - module: calibrate
  - module: register
    min_lights: 2
  - module: stack
  - module: stretch
    reason: The stack is linear and looks almost black, so its faint detail is lifted into view.
  - module: export
    reason: Saves a JPEG to share. The linear stack is kept as FITS for further work.
