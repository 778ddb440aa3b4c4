// The first signal asks a command to clean up and end. The second ends it at once.
import { readFileSync } from "node:fs"
import { exitWithoutWaiting, makeRepeatFatal } from "./native-signals.ts"

const NUMBERS = { SIGHUP: 1, SIGINT: 2, SIGTERM: 15 }
export type Signal = keyof typeof NUMBERS
const SIGNALS = Object.keys(NUMBERS) as ReadonlyArray<Signal>

/** For this long, the repeat of a signal that is always sent twice does not count as a second one. */
const REPEAT_MILLISECONDS = 1000

const isUnderTimeout = (): boolean => {
  try {
    return readFileSync(`/proc/${process.ppid}/comm`, "latin1") === "timeout\n"
  } catch {
    return false
  }
}

/** Node then gives the signal its default action again, which ends the process whatever it is doing. */
const stopCatching = (signal: Signal): void => void process.removeAllListeners(signal)

const endAtOnce = (signal: Signal): void => {
  exitWithoutWaiting(128 + NUMBERS[signal])
  // A shell reports a death by signal n as 128+n too.
  stopCatching(signal)
  process.kill(process.pid, signal)
}

/** Ends the process with the status 128+n, after the clean-up for signal n. */
export const exitAfter = (signal: Signal): void => {
  // `process.exit` waits for a read, write or open that is under way, and one on a pipe may never end.
  if (process.getActiveResourcesInfo().some((name) => name.startsWith("FSReq"))) return endAtOnce(signal)
  SIGNALS.forEach(stopCatching)
  process.exit(128 + NUMBERS[signal])
}

export const catchSignals = (onFirst: (signal: Signal) => void): void => {
  // A terminal that closes has both the shell and the kernel send SIGHUP. `timeout` signals its child, then its group.
  const sentTwice: ReadonlyArray<Signal> = isUnderTimeout() ? SIGNALS : ["SIGHUP"]
  const sentOnce = SIGNALS.filter((signal) => !sentTwice.includes(signal))
  let isFirst = true
  const listener = (signal: Signal): void => {
    if (!isFirst) return sentOnce.includes(signal) ? endAtOnce(signal) : undefined
    isFirst = false
    setTimeout(() => sentTwice.forEach(stopCatching), REPEAT_MILLISECONDS).unref()
    // Not at once, which would lose a second signal that has come already and is next in line.
    setImmediate(() => {
      sentOnce.forEach(stopCatching)
      onFirst(signal)
    })
  }
  for (const signal of SIGNALS) process.on(signal, () => listener(signal))
  makeRepeatFatal(sentOnce.map((signal) => NUMBERS[signal]))
}

/** Leaves Ctrl-C to another program on the terminal, until the function that it returns is called. */
export const ignoreInterrupts = (): (() => void) => {
  const listeners = process.listeners("SIGINT")
  const listenWith = (these: typeof listeners): void => {
    stopCatching("SIGINT")
    for (const listener of these) process.on("SIGINT", listener)
  }
  listenWith([() => {}])
  return () => {
    listenWith(listeners)
    if (!isUnderTimeout()) makeRepeatFatal([NUMBERS.SIGINT])
  }
}
