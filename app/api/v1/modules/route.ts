import { describeModule } from "../../../../lib/modules/module";
import { MODULES } from "../../../../lib/modules/registry";
import { route } from "../respond";

export const GET = route<unknown>(() => Response.json({ modules: MODULES.map(describeModule) }));
