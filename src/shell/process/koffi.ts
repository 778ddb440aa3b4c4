import { createRequire } from "node:module"

/**
 * Throws if there is none. `home` is a folder inside the package. A server that was sent to a host has no package
 * around it, and must not take whatever a folder above it holds, so there `HYLA_KOFFI` names the binary.
 */
export const loadKoffi = (home: string): unknown => createRequire(`${home}/`)(process.env.HYLA_KOFFI ?? "koffi")

/** The binary that this process has loaded, if it has one. */
export const koffiBinary = (home: string): string | undefined =>
  Object.keys(createRequire(`${home}/`).cache).find((path) => path.endsWith("/koffi.node"))
