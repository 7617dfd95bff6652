name: list_projects
description: List the projects, newest first
type: local
status: active
audience: outside
needs_project: false
parameters:
  type: object
  additionalProperties: false
  properties: {}
effects: [read_files]
