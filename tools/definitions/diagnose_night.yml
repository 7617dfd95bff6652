name: diagnose_night
description: Faults of the night and equipment; what more hours give
type: local
status: active
parameters:
  type: object
  additionalProperties: false
  properties: {}
effects: [read_files]
