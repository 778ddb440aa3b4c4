/** The text as one word of a POSIX shell, in which nothing is expanded. */
export const shellWord = (text: string): string =>
  /^[\w@+:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`

/** The same for fish, where a backslash is an escape between single quotes too. */
export const fishWord = (text: string): string => `'${text.replace(/['\\]/g, "\\$&")}'`
