title: Deep sky, colour camera
summary: One colour picture from a one-shot colour camera.
suits: colour
steps:
  - module: calibrate
  - module: register
    min_lights: 2
  - module: stack
  - module: stretch
    reason: The stack is linear and looks almost black, so its faint colour and detail are lifted into view.
  - module: export
    reason: Saves a JPEG to share. The linear stack is kept as FITS for further work.
