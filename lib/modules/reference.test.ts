import { expect, it } from "vitest";
import { packagePath } from "../paths";
import { readTextFile } from "../text-file";
import { describeModule } from "./module";
import { moduleReference } from "./reference";
import { MODULES } from "./registry";

it("has a reference page that matches the declarations", () => {
  const page = readTextFile(packagePath("docs", "modules.md"));
  expect(page, "docs/modules.md is stale. Run npm run docs:modules.").toBe(
    moduleReference(MODULES.map(describeModule)),
  );
});
