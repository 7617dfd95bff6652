// Writes docs/modules.md: npm run docs:modules
import { writeFileSync } from "node:fs";
import { describeModule } from "../lib/modules/module";
import { moduleReference } from "../lib/modules/reference";
import { MODULES } from "../lib/modules/registry";
import { packagePath } from "../lib/paths";

writeFileSync(packagePath("docs", "modules.md"), moduleReference(MODULES.map(describeModule)));
