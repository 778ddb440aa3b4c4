// What `cmd-history sync` does, and says.
import * as Effect from "effect/Effect"
import { KINDS } from "../../../core/history/kinds.ts"
import { parseAddress } from "../../../core/sync/model/address.ts"
import { savedLines } from "../../../core/text/saved-lines.ts"
import { pastedWord } from "../../../core/text/shell-word.ts"
import { formatCount, plural } from "../../../core/text/units.ts"
import { type CommandError, UsageError } from "../../errors.ts"
import { attempt } from "../../history/attempt.ts"
import { type Store, storeOf } from "../../history/layout.ts"
import type { Exchanged } from "../../history/share/exchange.ts"
import { formatKey, keyFile, loadKey, parseKey } from "../../history/share/key.ts"
import { exchangeNow, FLAWS, NOT_SHARED, startSharing, stopSharing } from "../../history/share/share.ts"
import { loadSharing, otherNames, ownName, type Where } from "../../history/share/sharing.ts"
import { ExitCode } from "../../process/exit-code.ts"
import { type ExitStatus, exitWith } from "../framework/command.ts"
import { parseFile } from "../sync/files.ts"
import { openPlace } from "./place.ts"
import { say, warn } from "./print.ts"
import { startUpkeep } from "./upkeep.ts"

interface Values extends Pick<Where, "rsh" | "remoteCommand"> {
  readonly place: string | undefined
  readonly keyFile: string | undefined
  readonly showKey: boolean
  readonly off: boolean
  readonly retire: string | undefined
  readonly background: boolean
}

const TITLE = "cmd-history sync"
const MOST_KEY_FILE_BYTES = 4096

const misuseOf = ({ place, keyFile, showKey, off, retire, rsh, remoteCommand }: Values): string | undefined => {
  if ([place !== undefined, showKey, off, retire !== undefined].filter(Boolean).length > 1)
    return "give only one of PLACE, --show-key, --off and --retire"
  return place === undefined && (keyFile ?? rsh ?? remoteCommand) !== undefined
    ? "--key-file, -e and --remote-command go with PLACE, and are remembered"
    : undefined
}

const readKey = (path: string): Effect.Effect<Buffer, UsageError> => {
  // It may be the key itself, which is then not repeated.
  if (path.startsWith("hyla-key-") && parseKey([path])) {
    return new UsageError({ message: "--key-file takes a file, or - for standard input, and not the key itself" })
  }
  const parse = (chunks: Iterable<Uint8Array>): Buffer | undefined => {
    let bytes = Buffer.alloc(0)
    for (const chunk of chunks)
      if ((bytes = Buffer.concat([bytes, chunk])).length > MOST_KEY_FILE_BYTES) return undefined
    return parseKey(savedLines([bytes]))
  }
  const remedy = "`cmd-history sync --show-key` prints it on a machine that shares"
  return Effect.flatMap(parseFile(path, parse), (key) =>
    key
      ? Effect.succeed(key)
      : new UsageError({
          path: path === "-" ? "standard input" : path,
          cause: "it is no key, or a mistyped one",
          remedy,
        }),
  )
}

const report = (
  store: Store,
  { sharing, sent, received, removals, flawed }: Exchanged,
): Effect.Effect<void, ExitStatus> => {
  const others = otherNames(sharing)
  const erased = removals > 0 ? `, and erased ${plural(removals, "use")} that others had removed` : ""
  say(
    `Sent ${plural(sent, "command")}, received ${formatCount(received)}${erased}. This is ${ownName(sharing)}; ${others.length > 0 ? `also there: ${others.join(", ")}` : "no other machine is there yet"}.`,
  )
  for (const [name, flaw] of flawed) warn(TITLE, `${sharing.where?.address}/${name}: ${FLAWS[flaw]}`)
  startUpkeep(store)
  return exitWith(flawed.some(([, flaw]) => flaw === "damaged") ? ExitCode.failed : ExitCode.done)
}

/** The same host is reached as before, unless the command says how. */
const whereOf = (address: string, { rsh, remoteCommand }: Values, before: Where | undefined): Where =>
  (rsh ?? remoteCommand) === undefined && before && parseAddress(before.address).host === parseAddress(address).host
    ? { address, rsh: before.rsh, remoteCommand: before.remoteCommand }
    : { address, rsh, remoteCommand }

export const share = (values: Values): Effect.Effect<void, CommandError | ExitStatus> =>
  Effect.gen(function* () {
    const { place, background } = values
    const misuse = misuseOf(values)
    if (misuse) return yield* new UsageError({ message: misuse })
    const store = yield* attempt(".", () => storeOf(KINDS.commands))
    if (values.showKey) {
      const key = yield* attempt(keyFile(store), () => loadKey(store))
      return key ? say(formatKey(key)) : yield* NOT_SHARED
    }
    const sharer = {
      store,
      open: openPlace({ isUnattended: background, warn: (line) => warn(TITLE, line) }),
      onWait: () => warn(TITLE, "waiting for another exchange to end"),
    }
    if (values.off) {
      const where = yield* stopSharing(sharer)
      return say(
        where ? `No longer shared. What this machine has sent stays in ${where.address}.` : "It was not shared.",
      )
    }
    if (place === undefined) return yield* report(store, yield* exchangeNow(sharer, values.retire))

    const key = values.keyFile === undefined ? undefined : yield* readKey(values.keyFile)
    const { where: before } = yield* attempt(store.sharing, () => loadSharing(store))
    const started = yield* startSharing(sharer, whereOf(place, values, before), key)
    if (started.left) warn(TITLE, `what was sent to ${started.left} stays there, and no removal here will reach it`)
    if (key && otherNames(started.sharing).length === 0)
      warn(TITLE, "the key could not be checked, since no other machine's files are there; is PLACE right?")
    if (started.hasMadeKey) {
      say("Made a key. To add a machine, carry over what `cmd-history sync --show-key` prints, and run there:")
      say(`  cmd-history sync ${pastedWord(started.sharing.where!.address)} --key-file FILE`)
    }
    return yield* report(store, started)
  })
