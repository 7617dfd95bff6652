"use client";

import type { ReactNode } from "react";
import { AppHeader } from "../ui/app-header";
import { FrameSource } from "./frame-source";
import { NewProjectForm } from "./new-project-form";

export function NewProjectScreen(): ReactNode {
  return (
    <div className="flex min-h-dvh flex-col md:h-dvh">
      <AppHeader>
        <span aria-hidden className="text-line-strong">
          /
        </span>
        <h1 className="font-medium">New project</h1>
      </AppHeader>
      <FrameSource as="main" className="flex-1">
        {(order, waiting) => <NewProjectForm order={order} waiting={waiting} />}
      </FrameSource>
    </div>
  );
}
