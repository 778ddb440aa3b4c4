const WIDE =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60\u{20000}-\u{3fffd}\p{Emoji_Presentation}]/u
const INVISIBLE = /[\p{Mn}\p{Me}\p{Cf}]/u

/** The columns that a terminal gives the text, nearly enough to line up a table. */
export const widthOf = (text: string): number =>
  /^[ -~]*$/.test(text)
    ? text.length
    : Array.from(text).reduce((width, each) => width + (INVISIBLE.test(each) ? 0 : WIDE.test(each) ? 2 : 1), 0)

/** The text in lines of at most so many columns, broken at spaces. A longer word has a line to itself. */
export const wrap = (text: string, width: number): ReadonlyArray<string> => {
  const lines: string[] = []
  for (const word of text.split(" ")) {
    const longer = `${lines.at(-1)} ${word}`
    if (lines.length > 0 && widthOf(longer) <= width) lines[lines.length - 1] = longer
    else lines.push(word)
  }
  return lines
}

const startOf = (letters: ReadonlyArray<string>, width: number): ReadonlyArray<string> => {
  let used = 0
  return letters.filter((letter) => (used += widthOf(letter)) <= width)
}

/** The text in at most so many columns. It loses its middle, since a path's end says the most. */
export const shortened = (text: string, width: number): string => {
  if (widthOf(text) <= width) return text
  const letters = Array.from(text)
  const start = startOf(letters, Math.floor(width / 3)).join("")
  return `${start}…${startOf(letters.reverse(), width - 1 - widthOf(start))
    .toReversed()
    .join("")}`
}
