name: review_picture
description: Measure the finished picture and advise
type: local
status: active
parameters:
  type: object
  additionalProperties: false
  properties: {}
effects: [read_files]
