// What Node cannot do about signals, done by the C library where the optional koffi package is installed.
import { loadKoffi } from "./koffi.ts"

interface Libc {
  func(name: string, result: string, parameters: string[]): (...args: Array<number | Int32Array | null>) => number
}

/** From <signal.h> on 64-bit systems. `flagsAt` is the place of `sa_flags` in `struct sigaction`, in 32-bit words. */
const ABI: Partial<Record<NodeJS.Platform, { flagsAt: number; SA_RESETHAND: number; SIG_BLOCK: number }>> = {
  linux: { flagsAt: 34, SA_RESETHAND: 1 << 31, SIG_BLOCK: 0 },
  darwin: { flagsAt: 3, SA_RESETHAND: 4, SIG_BLOCK: 1 },
}
/** Enough for a `struct sigaction` or a `sigset_t` on either system. */
const WORDS = 64

const withLibc = (use: (libc: Libc) => void): void => {
  try {
    use((loadKoffi(__dirname) as { load(library: null): Libc }).load(null))
  } catch {
    // Without koffi, signals are handled as well as Node alone can.
  }
}

/**
 * Has the kernel itself end the process when one of these signals, which must have listeners, comes a second time.
 * A listener cannot do that, since it does not run while the main thread is stuck in a system call.
 */
export const makeRepeatFatal = (signals: ReadonlyArray<number>): void => {
  const abi = ABI[process.platform]
  if (!abi || (process.arch !== "x64" && process.arch !== "arm64")) return
  withLibc((libc) => {
    const sigaction = libc.func("sigaction", "int", ["int", "void*", "void*"])
    const blocked = new Int32Array(WORDS)
    for (const signal of signals) {
      const action = new Int32Array(WORDS)
      if (sigaction(signal, null, action) !== 0) continue
      action[abi.flagsAt]! |= abi.SA_RESETHAND
      sigaction(signal, action, null)
      blocked[0]! |= 1 << (signal - 1)
    }
    // Another thread must take the first signal. One that waits for a dead mount would leave it pending for ever.
    libc.func("pthread_sigmask", "int", ["int", "void*", "void*"])(abi.SIG_BLOCK, blocked, null)
  })
}

/** Ends the process without waiting for its other threads, as `process.exit` would. Returns only without koffi. */
export const exitWithoutWaiting = (status: number): void =>
  withLibc((libc) => libc.func("_exit", "void", ["int"])(status))
