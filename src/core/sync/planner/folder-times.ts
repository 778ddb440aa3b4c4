import { type Action, alteredOldFolders } from "../action.ts"
import { wantedTime } from "./attributes.ts"
import type { Context } from "./context.ts"
import { change } from "./decide.ts"

/** Changing what a folder holds sets its time to now, so each such folder is given the source's time again. */
export const withFolderTimes = (actions: ReadonlyArray<Action>, context: Context): ReadonlyArray<Action> => {
  const altered = new Set(alteredOldFolders(actions))
  if (altered.size === 0 || context.singleFile) return actions
  const touches = [...altered].flatMap((path) => {
    const destination = context.destination.at(path)
    const source = destination?.kind === "folder" ? context.source.at(path) : undefined
    const time = source?.kind === "folder" ? wantedTime(path, source, context) : undefined
    // Only its owner may set a folder's time. In a shared folder, that is no reason to fail.
    const isOurs = destination?.kind === "folder" && [0, destination.uid].includes(context.account.uid)
    return time && isOurs
      ? change({ path, source, destination }, { action: "touch" }, "contents-changed", { time })
      : []
  })
  return [...actions.filter(({ action, path }) => action !== "touch" || !altered.has(path)), ...touches]
}
