const WIDE =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60\u{20000}-\u{3fffd}\p{Emoji_Presentation}]/u
const INVISIBLE = /[\p{Mn}\p{Me}\p{Cf}]/u

/** The columns that a terminal gives the text, nearly enough to line up a table. */
export const widthOf = (text: string): number =>
  /^[ -~]*$/.test(text)
    ? text.length
    : Array.from(text).reduce((width, each) => width + (INVISIBLE.test(each) ? 0 : WIDE.test(each) ? 2 : 1), 0)
