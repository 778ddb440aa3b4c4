// Starts this very hyla's server on a host that has only Node.
import { createHash } from "node:crypto"
import fs from "node:fs"
import { deflateRawSync } from "node:zlib"
import { pastedWord } from "../../../core/text/shell-word.ts"
import { formatBytes } from "../../../core/text/units.ts"
import { koffiBinary } from "../../process/koffi.ts"
import type { RemoteSettings } from "../settings.ts"
import { Ssh } from "../ssh.ts"
import { Dialogue, shellCommand } from "./dialogue.ts"
import findNode from "./find-node.sh"
import { KOFFI, LAUNCHER, type Manifest, PLATFORM } from "./manifest.ts"

const FILES = [LAUNCHER, "serve.cjs", "sync-worker.cjs"]

const digestOf = (bytes: Uint8Array | string): string => createHash("sha256").update(bytes).digest("hex")

/** Runs the first so many bytes of its input, if it gets them all. */
const bootstrap = (length: number): string =>
  `const b=Buffer.alloc(${length});let at=0,n=1;while(n>0&&at<b.length)at+=n=require("fs").readSync(0,b,at,b.length-at);if(at===b.length)Function("require",String(b))(require)`

const gather = (): { readonly contents: ReadonlyMap<string, Buffer>; readonly starter: Buffer } => {
  const contents = new Map(FILES.map((name) => [name, fs.readFileSync(`${__dirname}/${name}`)]))
  const files = Object.fromEntries([...contents].map(([name, bytes]) => [name, digestOf(bytes)]))
  const binary = koffiBinary(__dirname)
  if (binary !== undefined) contents.set(KOFFI, fs.readFileSync(binary))
  const koffi = binary === undefined ? undefined : { platform: PLATFORM, digest: digestOf(contents.get(KOFFI)!) }
  const manifest: Manifest = { id: digestOf(JSON.stringify([files, koffi])).slice(0, 16), files, koffi }
  const code = fs.readFileSync(`${__dirname}/starter.cjs`, "utf8")
  return { contents, starter: Buffer.from(`const MANIFEST=${JSON.stringify(manifest)};${code}`) }
}

/** `cause` is missing if the starter never spoke, as behind a forced command. `ssh.ended` then tells why. */
export type Started = { readonly isReady: true } | { readonly isReady: false; readonly cause?: string }

const talk = async (
  host: string,
  ssh: Ssh,
  { contents, starter }: ReturnType<typeof gather>,
  { warn }: RemoteSettings,
): Promise<Started> => {
  const dialogue = new Dialogue(ssh)
  let [word, ...rest] = (await dialogue.hear()) ?? []
  if (word === "listening") {
    void dialogue.tell(starter)
    ;[word, ...rest] = (await dialogue.hear()) ?? []
  }
  if (word === "send") {
    const [names = "", ...folder] = rest
    const packed = [...new Set(names.split(","))].flatMap((name) =>
      contents.has(name) ? deflateRawSync(contents.get(name)!) : [],
    )
    for (const bytes of packed)
      void dialogue.tell(Buffer.concat([new Uint8Array(Uint32Array.of(bytes.length).buffer), bytes]))
    ;[word = "failed", ...rest] = (await dialogue.hear()) ?? ["failed", "the connection was lost"]
    const size = formatBytes(packed.reduce((sum, { length }) => sum + length, 0))
    if (word === "ready") warn?.(`${host}: sent hyla's server there (${size}); it is kept in ${folder.join(" ")}`)
  }
  dialogue.leave()
  if (word === "ready") return { isReady: true }
  if (word === "no-node")
    return {
      isReady: false,
      cause: `it has no Node 20 or later; \`hyla install ${pastedWord(host)}\` puts one there, without root`,
    }
  return word === undefined
    ? { isReady: false }
    : { isReady: false, cause: `cannot send hyla's server there: ${rest.join(" ")}` }
}

export const startOwnServer = (
  host: string,
  settings: RemoteSettings,
): { readonly ssh: Ssh; readonly started: Promise<Started> } => {
  const server = gather()
  const ssh = new Ssh(host, settings, shellCommand(findNode, bootstrap(server.starter.length)))
  return { ssh, started: talk(host, ssh, server, settings) }
}
