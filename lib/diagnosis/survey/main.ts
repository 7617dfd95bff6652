// The process that surveys one stack's lights for the web server, and then ends.
import { messageOf } from "../../errors";
import { fileError } from "../../file-error";
import { holdingScratch } from "../../formats/scratch";
import type { SurveyReply, SurveyRequest } from "./schema";
import { surveyLights } from "./survey";

process.once("message", async (request: SurveyRequest) => {
  process.once("disconnect", () => process.exit(1));
  const reply: SurveyReply = await holdingScratch(() => surveyLights(request)).then(
    (survey) => ({ survey }),
    (error) => ({ failure: messageOf(fileError(error)) }),
  );
  process.send?.(reply, () => process.exit());
});
