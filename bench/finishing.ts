// Times the default finishing steps on a 9-megapixel colour stack: npm run bench:finishing
import { sum } from "../lib/imaging/statistics";
import { timeSteps } from "./finishing-night";

const { steps, threads } = await timeSteps();
const finishing = steps.slice(steps.findIndex(({ module }) => module === "stack") + 1);
const seconds = finishing.map((step) => (step.execution_time_ms ?? 0) / 1000);
for (const [index, { name }] of finishing.entries()) console.log(`${name}: ${seconds[index].toFixed(1)} s`);
console.log(`In all: ${sum(seconds).toFixed(1)} s on ${threads} threads`);
