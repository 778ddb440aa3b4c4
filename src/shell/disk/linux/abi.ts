// Constants and layouts that are the same on x86-64 and arm64. A test compiles each against both sets of headers.
// Those that differ, such as O_DIRECTORY, come from Node.

export const CONSTANTS = {
  AT_FDCWD: -100,
  AT_SYMLINK_NOFOLLOW: 0x100,
  AT_REMOVEDIR: 0x200,
  AT_NO_AUTOMOUNT: 0x800,
  AT_EMPTY_PATH: 0x1000,
  O_CLOEXEC: 0o2000000,
  O_PATH: 0o10000000,
  RENAME_NOREPLACE: 1,
  SEEK_DATA: 3,
  SEEK_HOLE: 4,
  FICLONE: 0x40049409,
  STATX_BASIC_STATS: 0x7ff,
  STATX_BTIME: 0x800,
  STATX_ATTR_ENCRYPTED: 0x800,
  SYNC_FILE_RANGE_WAIT_BEFORE: 1,
  SYNC_FILE_RANGE_WRITE: 2,
  LOCK_SH: 1,
  LOCK_EX: 2,
  LOCK_NB: 4,
  XATTR_SIZE_MAX: 65536,
} as const

export const INOTIFY = {
  IN_MODIFY: 0x2,
  IN_ATTRIB: 0x4,
  IN_CLOSE_WRITE: 0x8,
  IN_MOVED_FROM: 0x40,
  IN_MOVED_TO: 0x80,
  IN_CREATE: 0x100,
  IN_DELETE: 0x200,
  IN_DELETE_SELF: 0x400,
  IN_MOVE_SELF: 0x800,
  IN_UNMOUNT: 0x2000,
  IN_Q_OVERFLOW: 0x4000,
  IN_IGNORED: 0x8000,
  IN_ONLYDIR: 0x1000000,
  IN_DONT_FOLLOW: 0x2000000,
  IN_EXCL_UNLINK: 0x4000000,
  IN_ISDIR: 0x40000000,
} as const

/** Offsets in `struct statx`. */
export const STATX = {
  stx_mask: 0,
  stx_attributes: 8,
  stx_nlink: 16,
  stx_uid: 20,
  stx_gid: 24,
  stx_mode: 28,
  stx_ino: 32,
  stx_size: 40,
  stx_blocks: 48,
  stx_btime: 80,
  stx_ctime: 96,
  stx_mtime: 112,
  stx_dev_major: 136,
  stx_dev_minor: 140,
  stx_mnt_id: 144,
} as const
export const STATX_BYTES = 256
/** Since Linux 6.8, so older headers lack it. An older kernel leaves it out of `stx_mask`. */
export const STATX_MNT_ID_UNIQUE = 0x4000

/** Offsets in `struct statvfs`. */
export const STATVFS = { f_bsize: 0, f_frsize: 8 } as const

/** Offsets in `struct dirent64`. */
export const DIRENT = { d_reclen: 16, d_type: 18, d_name: 19 } as const

export const UTIME_NOW: number = 2 ** 30 - 1
