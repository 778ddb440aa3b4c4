const UNIT_SECONDS: Readonly<Record<string, number>> = { s: 1, m: 60, h: 3600, d: 86_400, w: 604_800 }

/** A day, or a day and a time, on the local clock, in milliseconds since 1970. */
export const parseLocalTime = (text: string): number | undefined => {
  const parts = /^(\d{4}-\d\d-(\d\d))(?:[T ](\d\d:\d\d(?::\d\d)?))?$/.exec(text)
  const date = parts && new Date(`${parts[1]}T${parts[3] ?? "00:00"}`)
  // Date would take 30 February for a day in March.
  return date && date.getDate() === Number(parts[2]) ? date.getTime() : undefined
}

/** `3h`, `2d` or `2026-01-31` in milliseconds since 1970, as `now` is. */
export const parseSince = (text: string, now: number): number | undefined => {
  const ago = /^(\d+)([smhdw])$/.exec(text)
  return ago ? now - Number(ago[1]) * UNIT_SECONDS[ago[2]!]! * 1000 : parseLocalTime(text)
}
