// An option as data, so that `hyla sync` and `hyla rsync` can share it.
import type { Given, Reader } from "../../text/readers.ts"

export interface Definition {
  readonly name: string
  readonly short?: string
  /** Without it, the option is accepted but not listed. */
  readonly help?: string
  /** Set if it takes one value. */
  readonly reader?: Reader<unknown>
  /** Set if it may be given many times: what the help calls its value, or `null` if it takes none. */
  readonly each?: string | null
}

export type Definitions = Readonly<Record<string, Definition>>

export type ValueOf<D> = D extends { readonly reader: Reader<infer A> }
  ? A | undefined
  : D extends { readonly each: unknown }
    ? ReadonlyArray<Given>
    : boolean

export type ValuesOf<Table> = { readonly [Key in keyof Table]: ValueOf<Table[Key]> }

export const placeholderOf = ({ reader, each }: Definition): string | undefined =>
  reader?.placeholder ?? each ?? undefined
