name: get_fits_meta
description: Read the size and header cards of one frame
type: local
status: active
parameters:
  type: object
  additionalProperties: false
  properties:
    file_path: { type: string }
    keywords: { type: array, items: { type: string }, description: Only these cards }
  required: [file_path]
effects: [read_files]
