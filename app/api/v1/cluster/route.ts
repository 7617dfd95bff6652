import { readClusterStatus } from "../../../../lib/compute/cluster/status";
import { route } from "../respond";

export const GET = route<unknown>(async () => Response.json(await readClusterStatus()));
