name: list_files
description: List a folder of the project or of its source folder
type: local
status: active
parameters:
  type: object
  additionalProperties: false
  properties:
    folder_path: { type: string, default: ".", description: Absolute or relative to the project }
    offset: { type: integer, minimum: 0, default: 0, description: Entries to skip }
effects: [read_files]
