/** How to reach another machine. None of it is ever taken from a saved plan. */
export interface RemoteSettings {
  /** The program and its options, as words. By default `ssh`. */
  readonly rsh?: ReadonlyArray<string> | undefined
  /** What the remote shell runs to start hyla. */
  readonly remoteCommand?: string | undefined
  readonly compress?: boolean | undefined
  /** Seconds of silence after which the link counts as lost. */
  readonly timeout?: number | undefined
  /** Nobody is there to answer a prompt. */
  readonly isUnattended?: boolean | undefined
  /** Hears what ssh or the remote shell says, a line at a time. */
  readonly warn?: ((line: string) => void) | undefined
}

export const DEFAULT_TIMEOUT = 60
