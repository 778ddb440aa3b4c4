import { constants } from "node:os"
import { hasStrayBytes, textToBytes } from "../../../core/text/bytes.ts"
import { systemError } from "../../process/system-error.ts"

/** The part of koffi that is used. */
export interface Koffi {
  load(library: string): {
    func(name: string, result: string, parameters: string[]): (...args: Array<Argument | undefined>) => number
  }
  errno(): number
  address(memory: NodeJS.TypedArray): bigint
}

type Argument = number | string | NodeJS.TypedArray | null

const PROTOTYPES = {
  openat: ["int", "int", "str", "int", "uint"],
  close: ["int", "int"],
  statx: ["int", "int", "str", "int", "uint", "void*"],
  getdents64: ["long", "int", "void*", "ulong"],
  readlinkat: ["long", "int", "str", "void*", "ulong"],
  statvfs: ["int", "str", "void*"],
  mkdirat: ["int", "int", "str", "uint"],
  symlinkat: ["int", "str", "int", "str"],
  linkat: ["int", "int", "str", "int", "str", "int"],
  renameat: ["int", "int", "str", "int", "str"],
  renameat2: ["int", "int", "str", "int", "str", "uint"],
  unlinkat: ["int", "int", "str", "int"],
  chmod: ["int", "str", "uint"],
  fchmod: ["int", "int", "uint"],
  fchownat: ["int", "int", "str", "uint", "uint", "int"],
  futimens: ["int", "int", "void*"],
  utimensat: ["int", "int", "str", "void*", "int"],
  ioctl: ["int", "int", "ulong", "long"],
  copy_file_range: ["long", "int", "void*", "int", "void*", "ulong", "uint"],
  lseek: ["long", "int", "long", "int"],
  listxattr: ["long", "str", "void*", "ulong"],
  getxattr: ["long", "str", "str", "void*", "ulong"],
  setxattr: ["int", "str", "str", "void*", "ulong", "int"],
  removexattr: ["int", "str", "str"],
  sync_file_range: ["int", "int", "long", "long", "uint"],
  syncfs: ["int", "int"],
  sync: ["void"],
  flock: ["int", "int", "int"],
  inotify_init1: ["int", "int"],
  inotify_add_watch: ["int", "int", "str", "uint"],
  inotify_rm_watch: ["int", "int", "int"],
} as const

/** Each function throws where C would return -1. `quietStatx` gives false for a missing name instead. */
export type Libc = Readonly<Record<keyof typeof PROTOTYPES, (...args: Argument[]) => number>> & {
  readonly quietStatx: (...args: Argument[]) => boolean
  /** As in C: these take the addresses of names and buffers, and give -1 for any failure. */
  readonly raw: Readonly<Record<"statx" | "getdents64" | "openat" | "close", (...args: number[]) => number>>
  /** The memory must be an `ArrayBuffer` of its own, which V8 never moves, and must be kept for as long as this is used. */
  readonly addressOf: (memory: NodeJS.TypedArray) => number
}

/** koffi encodes a string as UTF-8 and ends it with a NUL. Any other bytes it passes as they are. */
export const cString = (text: string): string | Uint8Array => (hasStrayBytes(text) ? textToBytes(`${text}\0`) : text)

const { EINTR, ENOENT } = constants.errno
/** A driver may answer `EINTR` to every try. */
const MOST_INTERRUPTIONS = 100
const codeOf = (errno: number): string =>
  Object.entries(constants.errno).find(([, number]) => number === errno)?.[0] ?? `error ${errno}`

/** Throws if the C library lacks a function: it takes glibc 2.30. */
export const bindLibc = (koffi: Koffi): Libc => {
  const library = koffi.load("libc.so.6")
  const bind = (name: keyof typeof PROTOTYPES, tolerated?: number) => {
    const [result, ...parameters] = PROTOTYPES[name]
    const call = library.func(name, result, parameters)
    // Six named arguments are cheaper to pass on than an array, and koffi ignores those that it does not need.
    return (a?: Argument, b?: Argument, c?: Argument, d?: Argument, e?: Argument, f?: Argument): number => {
      for (let tries = 1; ; tries++) {
        const value = call(a, b, c, d, e, f)
        const errno = value === -1 ? koffi.errno() : 0
        // A close that is interrupted has closed all the same.
        if (errno === 0 || errno === tolerated || (errno === EINTR && name === "close")) return value
        if (errno !== EINTR || tries === MOST_INTERRUPTIONS) throw systemError(codeOf(errno), name)
      }
    }
  }
  const names = Object.keys(PROTOTYPES) as ReadonlyArray<keyof typeof PROTOTYPES>
  const statx = bind("statx", ENOENT)
  const functions = Object.fromEntries(names.map((name) => [name, bind(name)])) as Pick<Libc, (typeof names)[number]>
  return {
    ...functions,
    quietStatx: (fd, name, flags, mask, into) => statx(fd, name, flags, mask, into) === 0,
    raw: {
      statx: library.func("statx", "int", ["int", "long", "int", "uint", "long"]),
      getdents64: library.func("getdents64", "long", ["int", "long", "ulong"]),
      openat: library.func("openat", "int", ["int", "long", "int"]),
      close: library.func("close", "int", ["int"]),
    },
    addressOf: (memory) => Number(koffi.address(memory)),
  }
}
