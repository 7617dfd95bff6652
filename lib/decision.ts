import { z } from "zod";

const scalar = z.union([z.string(), z.number(), z.boolean(), z.null()]);

/** Measured values by snake_case name; a name ends in its unit, as in `fwhm_px`. */
export const measurementsSchema = z.record(z.string(), z.union([scalar, z.array(z.number())]));
export type Measurements = z.infer<typeof measurementsSchema>;

export const decisionSchema = z.looseObject({
  parameter: z.string(),
  value: z.union([scalar, z.array(z.number())]),
  reason: z.string(),
  evidence: measurementsSchema,
});
export type DecisionValue = z.infer<typeof decisionSchema>["value"];

/** A choice that the program made, with the measurements that it rests on. */
export type Decision<Value extends DecisionValue = DecisionValue> = {
  parameter: string;
  value: Value;
  reason: string;
  evidence: Measurements;
};

/** A file that was left out. */
export const leftOutSchema = z.looseObject({ path: z.string(), reason: z.string() });
export type LeftOut = { path: string; reason: string };
