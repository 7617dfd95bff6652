import type { ReactNode } from "react";
import { FailurePage } from "../components/project/failure-page";

export default function NotFound(): ReactNode {
  return <FailurePage title="There is no such page" message="Check the address, or go back to your projects." />;
}
