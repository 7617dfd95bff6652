name: show_change
description: After finishing edits, show before and after
type: local
status: active
parameters:
  type: object
  additionalProperties: false
  properties: {}
effects: [run]
