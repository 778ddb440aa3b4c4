import { parseSince } from "../../../core/history/since.ts"
import type { Reader } from "../../../core/text/readers.ts"

/** In milliseconds since 1970. */
export const moment: Reader<number> = {
  placeholder: "WHEN",
  expected: "an age like 3h or 2d, or a day like 2026-01-31",
  read: (text) => parseSince(text, Date.now()),
}
