export { copyRows, decode } from "./decode";
