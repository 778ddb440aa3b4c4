import { formatBytes, formatCount, plural } from "../../text/units.ts"
import type { Tally } from "../plan/tally.ts"

type Tense = "planned" | "done"

const phrase = (count: number, words: string): string => (count > 0 ? `${formatCount(count)} ${words}` : "")
const list = (phrases: ReadonlyArray<string>): string => phrases.filter(Boolean).join(", ")

const changes = ({ counts, bytes, implied }: Tally, tense: Tense, ofCopies: string): string => {
  const say = (count: number, planned: string, done: string): string => phrase(count, tense === "done" ? done : planned)
  const size = list([formatBytes(bytes), ofCopies])
  return list([
    say(counts.copy, `to copy (${size})`, `copied (${size})`),
    say(counts.restore, "to restore", "restored"),
    counts.mkdir > 0 ? plural(counts.mkdir, "new folder") : "",
    counts.symlink > 0 ? plural(counts.symlink, "symlink") : "",
    counts.link > 0 ? plural(counts.link, "hard link") : "",
    say(counts.chown, "to chown", "chowned"),
    say(counts.chmod, "to chmod", "chmodded"),
    say(counts.xattr, "with other xattrs", "given xattrs"),
    say(counts.touch - implied, "to touch", "touched"),
    say(counts.move, "to move", "moved"),
    say(counts.delete, "to delete", "deleted"),
  ])
}

/**
 * `2 to copy (3.1 MB), 1 to delete; 8,412 unchanged; 1 replacing a file`. That clause is last, so that scripts which
 * match the start of the line go on matching. Below a folded plan it stands with the copies.
 */
export const summaryOf = (tally: Tally, tense: Tense, isFolded: boolean = false): string => {
  const replacing = phrase(tally.replacing, "replacing a file")
  const rest = list([
    phrase(tally.failed, tense === "done" ? "failed" : "would fail"),
    phrase(tally.newer, "kept newer"),
    phrase(tally.special, "special"),
    phrase(tally.excluded, "excluded"),
    phrase(tally.unchanged, "unchanged"),
  ])
  const work =
    changes(tally, tense, isFolded ? replacing : "") || (tense === "done" ? "nothing changed" : "nothing to do")
  return [work, rest, isFolded ? "" : replacing].filter(Boolean).join("; ")
}
