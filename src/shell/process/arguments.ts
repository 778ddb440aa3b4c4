import { readFileSync } from "node:fs"
import { bytesToText } from "../../core/text/bytes.ts"

/** The command's arguments. Node decodes them as UTF-8 and loses other bytes; Linux still has the originals. */
export const commandArguments = (): ReadonlyArray<string> => {
  const decoded = process.argv.slice(2)
  if (process.platform !== "linux" || !decoded.some((argument) => argument.includes("\ufffd"))) return decoded
  return bytesToText(readFileSync("/proc/self/cmdline"))
    .split("\0")
    .slice(-decoded.length - 1, -1)
}
