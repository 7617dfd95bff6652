title: Basic
summary: Only stacks and stretches, for finishing in another program.
steps:
  - module: calibrate
  - module: register
    min_lights: 2
  - module: stack
  - module: stretch
    reason: The stack is linear and looks almost black, so its faint light is lifted into view.
  - module: export
    reason: Saves a JPEG to share. The linear stack is kept as FITS for further work.
