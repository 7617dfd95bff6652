name: select_frames
description: Leave lights out of the stack or take them back, by name, number or rule
type: local
status: active
parameters:
  type: object
  additionalProperties: false
  properties:
    leave_out: { type: array, items: { type: string } }
    take_back: { type: array, items: { type: string } }
    by: { type: string, enum: [fwhm, roundness, stars, background, weight], description: "Alone, drops outliers" }
    limit: { type: number }
    worst: { type: number, description: A count or share }
    step: { type: string }
    keep: { type: number }
effects: [edit_workflow]
