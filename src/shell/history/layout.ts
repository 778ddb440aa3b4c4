// Where things are. docs/history-format.md says what each file holds.
import { admission, ignorePatterns, type Verdict } from "../../core/history/admission.ts"
import type { Kind } from "../../core/history/kinds.ts"
import { findHomeFolder, findXdgFolder, xdgFolder } from "../process/folders.ts"
import { fileLines } from "./files.ts"

/** One history on disk. */
export interface Store {
  readonly kind: Kind
  readonly folder: string
  readonly snapshot: string
  readonly index: string
  readonly damaged: string
  readonly generation: string
  readonly spools: string
  /** The folder of a history that has been shared. */
  readonly sharing: string
  /** There while it is shared. It holds the time of the last exchange, and the hooks read it. */
  readonly exchanged: string
  /** This machine's uses that have left the spools, and may not have been sent. */
  readonly outbox: string
}

export const dataFolder = (): string => process.env.HYLA_DATA_DIR || `${xdgFolder("DATA")}/hyla`

/** Where `hyla setup` puts the scripts. */
export const scriptsFolder = (): string => `${dataFolder()}/scripts`

export const dmToolsFile = (kind: Kind): string | undefined => {
  const home = findHomeFolder()
  return home && `${home}/.local/share/dm-tools/${kind.dmToolsFile}`
}

export const storeOf = (kind: Kind, data: string = dataFolder()): Store => {
  const folder = `${data}/${kind.name}`
  return {
    kind,
    folder,
    snapshot: `${folder}/snapshot`,
    index: `${folder}/index`,
    damaged: `${folder}/damaged`,
    generation: `${folder}/generation`,
    spools: `${folder}/spool`,
    sharing: `${folder}/sharing`,
    exchanged: `${folder}/sharing/exchanged`,
    outbox: `${folder}/sharing/outbox`,
  }
}

/** The test that entries must pass, with the user's ignore file as it is now. */
export const admissionOf = (kind: Kind): ((text: string) => Verdict) => {
  const config = findXdgFolder("CONFIG")
  return admission(kind, ignorePatterns(config ? fileLines(`${config}/hyla/ignore`) : [], findHomeFolder() ?? "~"))
}
