import { expect } from "vitest"
import { syncBox } from "../sync-box.ts"

/** A `syncBox` in which HYLA_DISK is `disk`. `script` runs bash, which must succeed, and gives its output. */
export const diskBox = (trees = {}, { disk = "", ...settings } = {}) => {
  const box = syncBox(trees, settings)
  box.env.HYLA_DISK = disk
  const script = (text) => {
    const { status, stdout, stderr } = box.sh(`set -e\n${text}`)
    expect(status, stderr).toBe(0)
    return stdout
  }
  /** What a plan would change. */
  const changes = (line) => box.planned(line).filter((action) => !action.startsWith("skip "))
  return { ...box, script, changes }
}
