import { afterEach, expect, it, vi } from "vitest";
import { followStatus } from "./follow-status";
import { createWorkflowStore } from "./workflow-store";

const workflowAt = (revision, status = "ready") => ({ id: "wf", project_id: "p", status, revision, steps: [] });
const snapshot = (workflow) => ({ status: workflow.status, current_step: null, progress: 0, workflow, problems: [] });
const edit = { type: "modify", step_id: "step_001", parameters: { sigma: 2 } };

afterEach(() => {
  vi.unstubAllGlobals();
  vi.useRealTimers();
});

it("sends quick edits in turn, each with the revision that the last one made, and runs after them", async () => {
  const bodies = [];
  vi.stubGlobal("fetch", async (_url, { body }) => {
    bodies.push(JSON.parse(body));
    return Response.json({ workflow: workflowAt(4 + bodies.length), problems: [] });
  });
  const state = createWorkflowStore("p").getState();
  state.receive(snapshot(workflowAt(4)));
  await Promise.all([state.edit(edit), state.edit(edit), state.execute("step_001")]);
  expect(bodies).toEqual([{ revision: 4, edit }, { revision: 5, edit }, { from_step: "step_001" }]);
});

it("keeps what the stream brought when an edit's answer comes late", async () => {
  const store = createWorkflowStore("p");
  vi.stubGlobal("fetch", async () => {
    store.getState().receive(snapshot(workflowAt(1, "running")));
    return Response.json({ workflow: workflowAt(1), problems: [] });
  });
  await store.getState().edit(edit);
  expect(store.getState().workflow.status).toBe("running");
});

it("says that the stream is down, then reconnects and shows the true state", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout"] });
  const answer = new Response(`data: ${JSON.stringify(snapshot(workflowAt(2, "completed")))}\n\n`);
  vi.stubGlobal("fetch", vi.fn().mockRejectedValueOnce(new TypeError("refused")).mockResolvedValue(answer));
  const store = createWorkflowStore("p");
  const connection = new AbortController();
  void followStatus("p", store, connection.signal);

  await vi.waitFor(() => expect(store.getState().streamError).toContain("does not answer"));
  await vi.advanceTimersToNextTimerAsync();
  await vi.waitFor(() => expect(store.getState().workflow?.status).toBe("completed"));
  expect(store.getState().streamError).toBeUndefined();
  connection.abort();
});
