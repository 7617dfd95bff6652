import "@fontsource-variable/inter/index.css";
import "./globals.css";
import type { Metadata } from "next";
import { headers } from "next/headers";
import type { ReactNode } from "react";
import { RESTORE_NIGHT_MODE } from "../lib/client/night-mode";

export const metadata: Metadata = {
  title: { default: "Noxara", template: "%s · Noxara" },
  description: "From a folder of raw frames to a finished picture.",
};

/** Otherwise zod tries eval as it loads, which the content security policy reports. */
const ZOD_WITHOUT_EVAL = "globalThis.__zod_globalConfig={jitless:true}";

export default async function RootLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  const nonce = (await headers()).get("X-Nonce") ?? undefined;
  return (
    <html lang="en" suppressHydrationWarning>
      <head>
        <script nonce={nonce}>{`${RESTORE_NIGHT_MODE};${ZOD_WITHOUT_EVAL}`}</script>
      </head>
      <body>
        <svg aria-hidden="true" className="absolute size-0">
          <filter id="night-red" colorInterpolationFilters="sRGB">
            <feColorMatrix values="0.3 0.5 0.2 0 0  0 0 0 0 0  0 0 0 0 0  0 0 0 1 0" />
          </filter>
        </svg>
        {children}
      </body>
    </html>
  );
}
