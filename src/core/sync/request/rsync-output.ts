// What `hyla rsync` is asked to print.
import * as Either from "effect/Either"
import { problemWithFormat } from "../render/out-format.ts"
import type { RsyncValues } from "./rsync-arguments.ts"

export interface RsyncOutput {
  /** Of the line for each change, if there is to be one. */
  readonly format: string | undefined
  readonly logFormat: string
  /** What has not changed gets a line too. */
  readonly listsAll: boolean
  readonly listsDeletions: boolean
  /** 1 is the summary, and 2 the numbers too. */
  readonly stats: number
  readonly progress: boolean
}

const ITEMIZED = "%i %n%L"
const BUILT = ["name", "del", "stats", "progress"]
/** hyla never prints what these would, so they can only be turned off. */
const OTHERS = ["backup", "copy", "flist", "misc", "mount", "nonreg", "remove", "skip", "symsafe"]

const levelsOf = ({ info }: RsyncValues): Either.Either<Readonly<Record<string, number>>, string> => {
  const levels: Record<string, number> = {}
  for (const flag of info.flatMap(({ text }) => text.split(","))) {
    const [, name = "", level = "1"] = /^([a-z]+)(\d)?$/.exec(flag.toLowerCase()) ?? []
    if (name === "none" || name === "all") for (const each of BUILT) levels[each] = name === "none" ? 0 : Number(level)
    else if (BUILT.includes(name)) levels[name] = Number(level)
    else if (!OTHERS.includes(name) || level !== "0")
      return Either.left(`--info=${flag} is not built; it takes ${BUILT.join(", ")}`)
  }
  return Either.right(levels)
}

export const rsyncOutputOf = (values: RsyncValues): Either.Either<RsyncOutput, string> =>
  Either.flatMap(levelsOf(values), (levels) => {
    const { verbose, itemize, outFormat, logFileFormat = ITEMIZED, progress } = values
    const problem = [outFormat ?? "", logFileFormat].map(problemWithFormat).find(Boolean)
    if (problem) return Either.left(problem)
    const {
      name = verbose.length || Number(progress),
      del = verbose.length,
      stats = values.stats ? 2 : Math.min(verbose.length, 1),
    } = levels
    const format = outFormat ?? (itemize.length > 0 ? ITEMIZED : name > 0 ? "%n%L" : undefined)
    return Either.right({
      format,
      logFormat: logFileFormat,
      listsAll: (itemize.length > 1 || name > 1) && format?.includes("%i") === true,
      listsDeletions: del > 0 || outFormat !== undefined || itemize.length > 0,
      stats,
      progress: (levels.progress ?? Number(progress)) > 0,
    })
  })
