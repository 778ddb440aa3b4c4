// By hand, because the first use of Intl costs a command several milliseconds.

/** `8412` as `8,412`. */
export const formatCount = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ",")

/** `1 file`, `2 files`. */
export const plural = (count: number, one: string, many: string = `${one}s`): string =>
  `${formatCount(count)} ${count === 1 ? one : many}`

const BYTE_UNITS = ["kB", "MB", "GB", "TB", "PB"]

/** `3101200` as `3.1 MB`. */
export const formatBytes = (bytes: number): string => {
  if (bytes < 1000) return `${Math.round(bytes)} B`
  let value = bytes / 1000
  let unit = 0
  for (; value >= 999.5 && unit < BYTE_UNITS.length - 1; unit++) value /= 1000
  return `${value.toFixed(value < 99.95 ? 1 : 0)} ${BYTE_UNITS[unit]}`
}

/** `40 ms`, `3.2 s`, `4 min 05 s`, `2 h 10 min`. */
export const formatDuration = (milliseconds: number): string => {
  if (milliseconds < 999.5) return `${Math.round(milliseconds)} ms`
  if (milliseconds < 9950) return `${(milliseconds / 1000).toFixed(1)} s`
  const seconds = Math.round(milliseconds / 1000)
  const rest = (value: number): string => String(value % 60).padStart(2, "0")
  if (seconds < 60) return `${seconds} s`
  const minutes = Math.floor(seconds / 60)
  return minutes < 60 ? `${minutes} min ${rest(seconds)} s` : `${Math.floor(minutes / 60)} h ${rest(minutes)} min`
}

/** `2026-01-31 18:05:09`, on the local clock. A disk may hold a time that no calendar has. */
export const formatLocalTime = (milliseconds: number): string => {
  const local = new Date(milliseconds - new Date(milliseconds).getTimezoneOffset() * 60_000)
  return Number.isNaN(local.getTime()) ? "????-??-?? ??:??:??" : local.toISOString().slice(0, -5).replace("T", " ")
}
