name: get_workflow
description: Get a project's steps, their parameters and status, and the files that it has made
type: local
status: active
audience: outside
parameters:
  type: object
  additionalProperties: false
  properties: {}
effects: [read_files]
