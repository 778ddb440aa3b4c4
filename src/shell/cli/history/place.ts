// Makes the shared place of a history out of a sync's endpoint. This is the one spot where the two meet.
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { absentDisk, notMounted } from "../../../core/sync/guards/absent-disk.ts"
import { unusableDestination } from "../../../core/sync/guards/roots.ts"
import { parseAddress } from "../../../core/sync/model/address.ts"
import { type Expected, expectedOf } from "../../../core/sync/model/expected.ts"
import { ROOT } from "../../../core/sync/model/path.ts"
import type { Step } from "../../../core/sync/schedule/step.ts"
import type { Messages } from "../../endpoint/interface/messages.ts"
import { Failed, Refused } from "../../errors.ts"
import type { Call, Place } from "../../history/share/place.ts"
import type { OpenPlace } from "../../history/share/share.ts"
import type { Where } from "../../history/share/sharing.ts"
import { openSide, refuseIf, type Side } from "../../sync/connect.ts"
import { endpointsLayer } from "../../sync/layer.ts"
import { listFolders } from "../../sync/tree-scan.ts"
import { giveBack } from "../../transport/buffers.ts"
import type { RemoteSettings } from "../../transport/settings.ts"

const NO_BYTES = new Uint8Array()
/** Nobody sees an exchange hang in the background, and it would keep all later ones out. */
const LOGIN_SECONDS = 50

const placeOn = ({ endpoint, root }: Side): Place => {
  const { label, account } = root
  let isMissing = root.kind === "missing"
  let listed = new Map<string, Expected>()

  /** A run that undo never hears of. */
  const carryOut = (request: Messages["execute"]["request"]): Call<void> =>
    Effect.gen(function* () {
      const journal = { bytes: NO_BYTES, more: false }
      const rootMode = 0o777 & ~account.umask
      yield* endpoint.begin({ kind: "unkept", flush: "each", rootMode, drop: [], ifStopped: [], journal })
      isMissing = false
      const problems = yield* endpoint.execute(request)
      const failed = problems.find(({ kind }) => kind !== "notice")
      yield* endpoint.finish({ complete: !failed })
      if (failed) return yield* new Failed({ path: `${label}/${request.steps[failed.id]?.path}`, cause: failed.cause })
    })

  return {
    label,
    list: Effect.gen(function* () {
      const kind = isMissing ? "missing" : "folder"
      const tree = yield* listFolders({ ...endpoint, info: { ...endpoint.info, kind } }, [ROOT], false)
      const top = tree.at(ROOT)
      if (top?.kind === "unreadable") return yield* new Failed({ path: label, cause: top.cause })
      const entries = tree.children(ROOT) ?? []
      listed = new Map(entries.map(([name, entry]) => [name, expectedOf(entry)]))
      return {
        files: entries.flatMap(([name, entry]) =>
          entry.kind === "file" ? { name, size: entry.size, time: entry.time[0] + entry.time[1] / 1e9 } : [],
        ),
        leftovers: entries.flatMap(([name, { kind }]) => (kind === "leftover" ? name : [])),
      }
    }),
    read: (path, length) => {
      const seen = listed.get(path)
      if (seen?.kind !== "file") return Effect.succeed(undefined)
      return Effect.map(endpoint.read([{ id: 0, path, seen, ranges: [[0, length]] }]), ({ data, problems }) => {
        const bytes = Buffer.from(data)
        giveBack(data)
        return problems.length > 0 ? undefined : bytes
      })
    },
    write: (path, bytes) => {
      // It is encrypted, and the next machine may come as another user.
      const mode = 0o666 & ~account.umask
      const source = { kind: "file", size: bytes.length, mode, time: [0, 0] } as const
      const stretch = { position: 0, pieces: [{ kind: "new", length: bytes.length } as const] }
      return carryOut({
        steps: [{ kind: "copy", id: 0, path, found: null, source, attributes: { mode } }],
        contents: [{ id: 0, stretch }],
        bytes,
      })
    },
    remove: (names) => {
      const steps = names.map((path, id): Step => ({ kind: "remove", id, path, found: listed.get(path) ?? null }))
      return steps.length > 0 ? carryOut({ steps, contents: [], bytes: NO_BYTES }) : Effect.void
    },
  }
}

/** A stick that is unplugged may leave an empty folder, which must not be taken for a place that was emptied. */
const whyAbsent = ({ root }: Side, { mountPoint = "/" }: Where, mayMake: boolean): string | undefined => {
  if (mayMake) return absentDisk(root, { mkpath: false })?.replace(/, or (make|write) .*/, "")
  if (root.kind === "missing")
    return `${root.label} does not exist; mount its disk, or make the folder anew with \`cmd-history sync PLACE\``
  return (root.mountPoint ?? mountPoint).length < mountPoint.length ? `${notMounted(mountPoint)}; mount it` : undefined
}

export const openPlace =
  (settings: RemoteSettings): OpenPlace =>
  (where, mayMake) =>
    Effect.gen(function* () {
      const endpoints = yield* Layer.build(endpointsLayer({ ...where, ...settings, compress: true, jobs: 1 }))
      const opening = Effect.provide(openSide(parseAddress(where.address), "create"), endpoints)
      const onTimeout = () => new Failed({ path: where.address, cause: `it gave no answer in ${LOGIN_SECONDS} s` })
      const side = yield* settings.isUnattended
        ? Effect.timeoutFail(opening, { duration: LOGIN_SECONDS * 1000, onTimeout })
        : opening
      const { label, kind, cause } = side.root
      if (cause !== undefined || kind === "file")
        return yield* new Refused({ path: label, cause: cause ?? "it is a file, and no folder" })
      yield* refuseIf(unusableDestination(side.root) ?? whyAbsent(side, where, mayMake))
      return { ...placeOn(side), where: { ...where, address: side.address, mountPoint: side.root.mountPoint } }
    })
