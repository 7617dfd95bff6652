// Programs written against the first release import it from here.
export { eachAtOnce } from "../at-once";
