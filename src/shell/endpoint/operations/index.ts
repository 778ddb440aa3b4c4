import { compare, digest } from "./answer.ts"
import { compose } from "./compose.ts"
import { abandonAll, completeAll, execute } from "./execute.ts"
import { fingerprint } from "./fingerprint.ts"
import { flush } from "./flush.ts"
import { observe } from "./observe.ts"
import { basis, startPart, writePart } from "./receive.ts"
import { dropRun, measureRun } from "./run-folder.ts"
import { scan } from "./scan.ts"
import { scanInStep } from "./scan-in-step.ts"
import { outline, read, recipe } from "./send.ts"
import type { Thread } from "./thread.ts"
import { clearTrial, trial } from "./trial.ts"

const JOBS = {
  compose,
  fingerprint,
  scan,
  scanInStep,
  compare,
  digest,
  basis,
  outline,
  recipe,
  read,
  startPart,
  writePart,
  execute,
  completeAll,
  abandonAll,
  flush,
  dropRun,
  measureRun,
  observe,
  trial,
  clearTrial,
}

export type JobName = keyof typeof JOBS
export type JobInput<Name extends JobName> = Parameters<(typeof JOBS)[Name]>[1]
export type JobOutput<Name extends JobName> = ReturnType<(typeof JOBS)[Name]>

const table: { readonly [Name in JobName]: (thread: Thread, input: JobInput<Name>) => JobOutput<Name> } = JOBS

export const runJob = <Name extends JobName>(thread: Thread, name: Name, input: JobInput<Name>): JobOutput<Name> =>
  table[name](thread, input)
