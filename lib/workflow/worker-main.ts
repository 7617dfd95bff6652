import { serveTasks } from "../compute/serve-tasks";

export default serveTasks([]);
