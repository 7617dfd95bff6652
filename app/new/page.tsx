import type { Metadata } from "next";
import type { ReactNode } from "react";
import { NewProjectScreen } from "../../components/project/new-project-screen";

export const metadata: Metadata = { title: "New project" };

export default function NewProjectPage(): ReactNode {
  return <NewProjectScreen />;
}
