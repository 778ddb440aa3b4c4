import type { ActionList } from "../plan/action-list.ts"
import { alteredOldFolders, withFinalTouches } from "../plan/effects.ts"
import { ROOT } from "../model/path.ts"
import { wantedTime } from "./attributes.ts"
import type { Context } from "./context.ts"
import { change } from "./decide.ts"

/** Changing what a folder holds sets its time to now, so each such folder is given the source's time again. */
export const withFolderTimes = (actions: ActionList, context: Context): ActionList => {
  const altered = new Set(alteredOldFolders(actions))
  if (context.singleFile) altered.delete(ROOT)
  if (altered.size === 0) return actions
  const touches = [...altered].flatMap((path) => {
    const destination = context.destination.at(path)
    const source = destination?.kind === "folder" ? context.source.at(path) : undefined
    const time =
      source?.kind === "folder" && destination?.kind === "folder" && wantedTime(path, source, destination, context)
    return time ? change({ path, source, destination }, { action: "touch" }, "contents-changed", { time }) : []
  })
  return withFinalTouches(actions, altered, touches)
}
