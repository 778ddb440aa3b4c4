/** Every exit code but 128+n, which means stopped by signal n. */
export const ExitCode = { done: 0, failed: 1, usage: 2, refused: 3, workToDo: 4 } as const
export type ExitCode = (typeof ExitCode)[keyof typeof ExitCode]
