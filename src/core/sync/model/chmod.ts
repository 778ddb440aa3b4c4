// `--chmod`: chmod(1)'s changes, each for folders alone if a `D` comes first, or for files alone if an `F` does.

/** Gives the mode that an entry is to have. */
export type ModeChange = (mode: number, isFolder: boolean) => number

/** `X` goes by whether the entry could be run or searched before the first change. */
type Change = (mode: number, isRunnable: boolean) => number

const CHANGE = /^([DF]?)(?:([0-7]{1,4})|([ugoa]*)([-+=])([rwxXst]*|[ugo]))$/
const WHOSE: Readonly<Record<string, number>> = { u: 0o4700, g: 0o2070, o: 0o007, a: 0o777 }
const RIGHTS: Readonly<Record<string, number>> = { r: 0o444, w: 0o222, x: 0o111 }
const SHIFTS: Readonly<Record<string, number>> = { u: 6, g: 3, o: 0 }

const bitsOf = (letters: string, table: Readonly<Record<string, number>>): number =>
  Array.from(letters).reduce((bits, letter) => bits | (table[letter] ?? 0), 0)

const symbolic = (who: string, sign: string, what: string, umask: number): Change => {
  const whose = bitsOf(who || "a", WHOSE)
  const special = (what.includes("s") ? whose & 0o6000 || 0o4000 : 0) | (what.includes("t") ? 0o1000 : 0)
  return (mode, isRunnable) => {
    const copied = what in SHIFTS ? ((mode >> SHIFTS[what]!) & 0o7) * 0o111 : 0
    const searches = what.includes("X") && isRunnable ? 0o111 : 0
    const bits = ((bitsOf(what, RIGHTS) | copied | searches) & whose & (who ? ~0 : ~umask)) | special
    return sign === "-" ? mode & ~bits : (sign === "=" ? mode & ~(whose & 0o777) : mode) | bits
  }
}

export const isModeChange = (text: string): boolean => text.split(",").every((change) => CHANGE.test(change))

/** The text must pass `isModeChange`. */
export const compileChmod = (text: string, umask: number): ModeChange => {
  const changes = text.split(",").map((written) => {
    const [, only, octal, who = "", sign = "", what = ""] = CHANGE.exec(written)!
    return { only, change: octal ? () => Number.parseInt(octal, 8) : symbolic(who, sign, what, umask) }
  })
  return (mode, isFolder) =>
    changes
      .filter(({ only }) => only !== (isFolder ? "F" : "D"))
      .reduce((changed, { change }) => change(changed, isFolder || (mode & 0o111) !== 0), mode)
}
