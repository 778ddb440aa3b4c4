import { isDeepStrictEqual } from "node:util"
import { eventually } from "./sandbox.ts"
import { readTree } from "./tree.ts"

/** A tree that changes while it is read is simply not there yet. */
const areEqual = (a, b) => {
  try {
    return isDeepStrictEqual(readTree(a), readTree(b))
  } catch {
    return false
  }
}

export const untilEqual = (a, b) => eventually(() => areEqual(a, b), "equal trees")

/** Starts `hyla sync watch` in a sandbox, and waits for the end of its first round. */
export const startWatch = async (box, line, options) => {
  const watch = box.start("bash", ["-c", `exec hyla sync watch ${line}`], options)
  await eventually(() => watch.output.stdout || watch.child.exitCode !== null, "the first round")
  return {
    ...watch,
    says: (pattern) => eventually(() => pattern.test(watch.output.stderr), `${pattern} in its warnings`),
    stop: (signal = "SIGTERM") => (watch.child.kill(signal), watch.ended),
  }
}
