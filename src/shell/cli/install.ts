import * as Command from "@effect/cli/Command"
import * as NodeCommandExecutor from "@effect/platform-node/NodeCommandExecutor"
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import * as Effect from "effect/Effect"
import { problemWithAddress } from "../../core/sync/model/address.ts"
import { printable } from "../../core/text/printable.ts"
import { formatBytes, formatDuration } from "../../core/text/units.ts"
import { UsageError } from "../errors.ts"
import { installOn, removeFrom, type Watcher } from "../install/install.ts"
import { openSide } from "../sync/connect.ts"
import { type AnyCommand, described } from "./framework/command.ts"
import { flag, operand } from "./framework/parameters.ts"
import { reachOptions } from "./sync/options.ts"
import type { Screen } from "./sync/screen.ts"
import { withScreen } from "./sync/setting.ts"

const parameters = {
  host: operand("HOST"),
  remove: flag("remove", "take Node and the cached server away again"),
  rsh: reachOptions.rsh,
}

const watcherFor = (host: string, screen: Screen): Watcher => ({
  onFetching: ({ platform, node, koffi }) => {
    const archives = [node, koffi ?? []].flat().map(({ name, bytes }) => `${name} (${formatBytes(bytes)})`)
    const began = performance.now()
    screen.say(`${printable(host)} is ${platform}. Fetching ${archives.join(" and ")} through npm.`)
    screen.showProgress(() => `fetching: ${formatDuration(performance.now() - began)}`)
  },
  onSent: (bytes, total) =>
    screen.showProgress(() => (bytes < total ? `sending: ${formatBytes(bytes)}/${formatBytes(total)}` : "unpacking")),
})

export const install: AnyCommand = Command.make("install", parameters, ({ remove, rsh, ...values }) => {
  const reach = { rsh, jobs: undefined, remoteCommand: undefined, compress: false, timeout: undefined }
  return withScreen("install", reach, (screen) =>
    Effect.gen(function* () {
      const host = values.host.replace(/:$/, "")
      if (/^$|\/|^[^[]*:/.test(host) || problemWithAddress({ host, path: "." })) {
        return yield* new UsageError({ message: `"${host}" is not a host; give [user@]host, with no path` })
      }
      const settings = { rsh, warn: (line: string) => screen.warn(line) }
      if (remove)
        return yield* Effect.map(removeFrom(host, settings), () =>
          screen.say(`${printable(host)} now has no Node or server that hyla has put there.`),
        )
      const { version, folder } = yield* installOn(host, settings, watcherFor(host, screen))
      screen.endProgress()
      yield* openSide({ host, path: "/" }, "source")
      screen.say(printable(`Installed Node ${version} in ${folder} on ${host}, and hyla's server runs on it.`))
    }).pipe(Effect.provide(NodeCommandExecutor.layer), Effect.provide(NodeFileSystem.layer)),
  )
}).pipe(
  described({
    summary: "put Node on a host that has none, so that it can be synced with",
    notes: [
      "It fetches Node and koffi through this machine's npm, and needs neither root nor the internet on the host.",
    ],
    examples: [
      ["hyla install nas", "after this, nas:backup works"],
      ["hyla install --remove nas", "take it away again"],
    ],
  }),
)
