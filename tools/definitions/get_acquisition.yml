name: get_acquisition
description: Acquisition details, as a caption and AstroBin's CSV
type: local
status: active
parameters:
  type: object
  additionalProperties: false
  properties:
    target: { type: string }
    filter_ids: { type: array, items: { type: string }, description: "AstroBin's, as Ha=4663" }
effects: [read_files]
