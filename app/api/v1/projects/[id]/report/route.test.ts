import { join } from "node:path";
import { expect, it } from "vitest";
import { scratchStorage, workflowOf, writeFiles } from "../../../../../../lib/workflow/test-support";
import { GET } from "./route";

it("tells of frames, steps, decisions and pictures, with text kept as text and no path or place", async () => {
  const dir = join(scratchStorage(), "proj_test");
  const workflow = workflowOf();
  const record = (index, fields) => Object.assign(workflow.steps[index], { preview: "processed/a.jpg", ...fields });
  const decision = (reason) => ({ parameter: "method", value: "median", reason, evidence: { fwhm_px: 2.5 } });
  record(1, {
    status: "completed",
    preview: "project.json",
    warnings: ["C:\\Users\\me\\b.fit and /mnt/old/c.fit are odd."],
  });
  record(2, {
    status: "completed",
    decisions: [decision("Few <frames>.")],
    warnings: [`${dir}/raw/lights/a.fit is dim.`],
  });
  record(3, { status: "pending", outdated: true, decisions: [decision("Of an older run.")] });
  writeFiles(dir, {
    "workflow.json": workflow,
    "project.json": {
      name: '<script>alert("M 42")</script>',
      site_latitude: 51.4779,
      source_folder: "/data/my nights",
      skipped: [{ path: "/data/my nights/cut.fit", reason: "/data/my nights/cut.fit is cut short." }],
    },
    "raw/lights/a&b.fit": "",
    "processed/a.jpg": "pixels",
  });
  const response = await GET(new Request("http://127.0.0.1/?download=1"), {
    params: Promise.resolve({ id: "proj_test" }),
  });
  expect(response.headers.get("Content-Disposition")).toBe('attachment; filename="test_report.html"');
  const page = await response.text();
  const told = [
    "&#60;script&#62;",
    "Few &#60;frames&#62;.",
    "FWHM: 2.5 px",
    "a&#38;b.fit",
    ">cut.fit is cut short",
    ">b.fit and c.fit",
  ];
  for (const text of told) expect(page).toContain(text);
  for (const text of ["<script", dir, "nights", "51.4779", "Of an older run"]) expect(page).not.toContain(text);
  expect(page.match(/ src="[^"]*"/g)).toEqual([` src="data:image/jpeg;base64,${btoa("pixels")}"`]);
});
