name: list_frames
description: Measured lights, worst first, and those left out
type: local
status: active
parameters:
  type: object
  additionalProperties: false
  properties:
    sort_by: { type: string, enum: [fwhm, roundness, stars, background, weight], default: fwhm }
    limit: { type: integer, minimum: 1, default: 5 }
effects: [read_files]
