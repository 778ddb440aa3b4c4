import type { Fold } from "./snapshot.ts"
import { type Precision, SECOND } from "./time.ts"

/** What a disk can hold. */
export interface Traits extends Precision {
  /** As people call it. */
  readonly name: string
  /** The mount does not tell what is behind it, so this is a cautious guess. */
  readonly assumed: boolean
  /** Has modes, owners, links and holes, and takes any name. FAT and exFAT do not. */
  readonly posix: boolean
  readonly xattrs: boolean
  readonly foldsCase: boolean
  /** Takes `é` and `e` with a combining accent for one name. */
  readonly foldsAccents: boolean
  readonly largestFile: number
  /** One call can flush the whole disk. FUSE and network mounts do not pass it on. */
  readonly flushesWhole: boolean
}

/** The user that a run acts as. */
export interface Account {
  readonly uid: number
  readonly gid: number
  readonly groups: ReadonlyArray<number>
  readonly umask: number
}

export const POSIX: Traits = {
  name: "a POSIX disk",
  assumed: false,
  posix: true,
  xattrs: true,
  foldsCase: false,
  foldsAccents: false,
  largestFile: Number.MAX_SAFE_INTEGER,
  flushesWhole: true,
  resolution: 1,
  earliest: Number.MIN_SAFE_INTEGER,
  latest: Number.MAX_SAFE_INTEGER,
}

const EXFAT: Traits = {
  ...POSIX,
  name: "exFAT",
  posix: false,
  xattrs: false,
  foldsCase: true,
  resolution: 2 * SECOND,
  // 1980 to 2107 in local time, less a day at each end for the time zone.
  earliest: Date.UTC(1980, 0, 2) / 1000,
  latest: Date.UTC(2107, 11, 30) / 1000,
}
const FAT: Traits = { ...EXFAT, name: "FAT", largestFile: 2 ** 32 - 1 }
const EXT4: Traits = { ...POSIX, earliest: -(2 ** 31), latest: 2 ** 34 - 2 ** 31 - 1 }
/** Inodes of 128 bytes, once the default for small disks, have no room for parts of a second. */
export const SMALL_INODES: Traits = { ...EXT4, resolution: SECOND }
const NETWORK: Traits = { ...POSIX, name: "a network mount", resolution: SECOND, flushesWhole: false }
const SMB: Traits = { ...NETWORK, name: "an SMB share", assumed: true, foldsCase: true }
const NFS: Traits = { ...POSIX, flushesWhole: false }

const BY_TYPE: ReadonlyMap<string, Traits> = new Map(
  Object.entries({
    vfat: FAT,
    msdos: FAT,
    exfat: EXFAT,
    fuseblk: { ...EXFAT, assumed: true, flushesWhole: false },
    fuse: { ...NETWORK, assumed: true },
    ext2: EXT4,
    ext3: EXT4,
    ext4: EXT4,
    xfs: EXT4,
    ntfs3: { ...POSIX, resolution: 100 },
    nfs: NFS,
    nfs4: NFS,
    cifs: SMB,
    smb3: SMB,
    smbfs: SMB,
    apfs: { ...POSIX, name: "APFS", foldsCase: true, foldsAccents: true },
    hfs: { ...POSIX, name: "HFS+", foldsCase: true, foldsAccents: true, resolution: SECOND },
  }),
)

/** The traits of a file system, by the type that the mount table gives it. */
export const traitsOf = (type: string): Traits => BY_TYPE.get(type.replace(/\..*/, "")) ?? POSIX

// Disks fold letter by letter: `ß` is not `SS` to them.
const upper = (letter: string): string => (letter.toUpperCase().length === 1 ? letter.toUpperCase() : letter)

export const foldOf = ({ foldsCase, foldsAccents }: Traits): Fold | undefined => {
  if (!foldsCase && !foldsAccents) return undefined
  return (path) => {
    const plain = foldsAccents ? path.normalize("NFD") : path
    return foldsCase ? plain.replace(/[a-z\x80-\uffff]/g, upper) : plain
  }
}

/** How exactly the two sides' times can be compared. `window` is in seconds, and inclusive, as in rsync. */
export const sharedPrecision = (source: Traits, destination: Traits, window: number | undefined): Precision => ({
  resolution: Math.max(source.resolution, destination.resolution, (window ?? 0) * SECOND + 1),
  earliest: destination.earliest,
  latest: destination.latest,
})
