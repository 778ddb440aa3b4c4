/** The files of a server, as the client describes them to the starter. */
export interface Manifest {
  /** Names the server's folder. */
  readonly id: string
  /** SHA-256 digests in hex, by path. */
  readonly files: Readonly<Record<string, string>>
  /** The client's koffi is of use only on a machine like its own. */
  readonly koffi?: { readonly platform: string; readonly digest: string } | undefined
}

export const LAUNCHER = "bin/hyla.cjs"
export const KOFFI = "koffi.node"
export const PLATFORM = `${process.platform}-${process.arch}`
