name: explain_craft
description: Short entry on a topic such as flats; omit to list
type: local
status: active
parameters:
  type: object
  additionalProperties: false
  properties:
    topic: { type: string }
effects: [read_files]
