// A backup to a disk that is not there would fill the system's disk instead, and be hidden when the real one returns.
import type { SyncOptions } from "../model/options.ts"
import type { RootInfo } from "../model/root-info.ts"

export interface MountFacts extends Pick<RootInfo, "path" | "lineage"> {
  /** Of the disk that the path is on now. */
  readonly mountPoint: string
  /** The folders that `fstab` names, and on which nothing is mounted. */
  readonly unmounted: ReadonlyArray<string>
  /** Of the disk that the last apply found the path on. */
  readonly lastMountPoint: string | undefined
}

const MOUNT_FOLDERS = ["/mnt/", "/media/", "/run/media/", "/Volumes/"]
/** A desktop makes a folder here, named after its label, for as long as a disk is plugged in. */
const LABEL_FOLDER = /^(\/(?:run\/)?media\/[^/]+|\/Volumes)\/[^/]+$/

const firstMissing = ({ path, lineage }: Pick<RootInfo, "path" | "lineage">): string | undefined =>
  lineage.includes(null) ? path.split("/", lineage.indexOf(null) + 1).join("/") : undefined

/** The folder on the way to a destination where a disk belongs and none is mounted, if there is one. */
export const findAbsentDisk = (facts: MountFacts): string | undefined => {
  const { path, mountPoint, unmounted, lastMountPoint } = facts
  const isMissedOnTheWay = (point: string): boolean =>
    `${path}/`.startsWith(`${point}/`) && point.length > mountPoint.length
  const missing = firstMissing(facts) ?? ""
  const labelsFolder = LABEL_FOLDER.exec(missing)?.[1]
  if (labelsFolder !== undefined && labelsFolder !== mountPoint) return missing
  return [...unmounted, ...(lastMountPoint === undefined ? [] : [lastMountPoint])].find(isMissedOnTheWay)
}

export const notMounted = (point: string): string => `a disk belongs on ${point}, and it is not mounted`

export const absentDisk = (info: RootInfo, { mkpath }: Pick<SyncOptions, "mkpath">): string | undefined => {
  if (mkpath) return undefined
  const lacksParent = info.lineage.at(-2) === null && MOUNT_FOLDERS.some((folder) => info.path.startsWith(folder))
  const missing = firstMissing(info)
  if (lacksParent || (missing !== undefined && missing === info.absentDisk)) {
    return `${missing} does not exist, so a disk is probably not mounted; mount it, or make the folders with --mkpath`
  }
  return info.absentDisk && `${notMounted(info.absentDisk)}; mount it, or write there anyway with --mkpath`
}
