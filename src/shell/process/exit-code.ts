/** Every exit code but 128+n, which means stopped by signal n. */
export const ExitCode = { done: 0, failed: 1, usage: 2, refused: 3, workToDo: 4 } as const

/** Those of `hyla rsync`, which are rsync's own. */
export const RsyncExitCode = {
  usage: 1,
  noFolder: 3,
  files: 11,
  link: 12,
  partial: 23,
  vanished: 24,
  guard: 25,
  ssh: 255,
} as const

export type ExitCode = (typeof ExitCode)[keyof typeof ExitCode] | (typeof RsyncExitCode)[keyof typeof RsyncExitCode]
