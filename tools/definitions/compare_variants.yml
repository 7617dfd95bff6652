name: compare_variants
description: Show 2-4 settings of a step for the user to pick
type: local
status: active
parameters:
  type: object
  additionalProperties: false
  properties:
    step: { type: string, description: Step id or module name }
    variants: { type: array, minItems: 2, maxItems: 4, items: { type: object }, description: Parameters of each }
  required: [step, variants]
effects: [run]
