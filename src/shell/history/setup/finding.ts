/** A `note` is about something that the user may well have chosen. Notes and problems end with their remedy. */
export type Finding = readonly [level: "ok" | "note" | "problem", subject: string, text: string]
