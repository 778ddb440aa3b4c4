// Stands in for ssh, with the real `hyla serve` behind it, and logs or alters the frames in between. It reads them by
// docs/remote.md rather than with hyla's own code. MOCK_LOG names a file that gets a line for each call.
// MOCK_TAMPER is the source of a function, which sees each frame and may change it in place; see `pass`.
import { spawn } from "node:child_process"
import fs from "node:fs"
import { inflateRawSync } from "node:zlib"

const tamper = new Function(`return ${process.env.MOCK_TAMPER ?? "() => {}"}`)()
const server = spawn("hyla", ["serve"], { stdio: ["pipe", "pipe", "inherit"] })
const inFlight = new Map()
const state = {}
const held = []

const encode = (message, places, bytes) => {
  const json = Buffer.from(JSON.stringify([message, places]))
  const header = Buffer.alloc(9)
  header.writeUInt32LE(4 + json.length + bytes.length, 1)
  header.writeUInt32LE(json.length, 5)
  return Buffer.concat([header, json, bytes])
}

/** The function may return "hold", which keeps an answer back until a later one passes, or bytes to send instead. */
const pass = (body, output) => {
  const end = 4 + body.readUInt32LE(0)
  const [message, places] = JSON.parse(body.toString("utf8", 4, end))
  const frame = {
    ...message,
    name: message.name ?? inFlight.get(message.id),
    places,
    bytes: body.subarray(end),
    state,
    files: fs,
  }
  if (Array.isArray(message)) return output.write(encode(message, places, frame.bytes))
  if (message.name) {
    inFlight.set(message.id, message.name)
    fs.appendFileSync(process.env.MOCK_LOG, `${message.name} ${inFlight.size}\n`)
  }
  const verdict = tamper(frame)
  const bytes = Buffer.isBuffer(verdict) ? verdict : encode(message, places, frame.bytes)
  if (message.name) return output.write(bytes)
  held.push([message.id, bytes])
  if (verdict === "hold") return
  for (const [id, answer] of held.splice(0)) {
    inFlight.delete(id)
    output.write(answer)
  }
}

const forward = (input, output) => {
  let pending = Buffer.alloc(0)
  let isGreeted = false
  output.on("error", () => {})
  input.on("data", (chunk) => {
    pending = Buffer.concat([pending, chunk])
    const take = (length) => [pending.subarray(0, length), (pending = pending.subarray(length))][0]
    if (!isGreeted && (isGreeted = pending.includes("\n", 1))) output.write(take(pending.indexOf("\n", 1) + 1))
    while (isGreeted && pending.length >= 5 && pending.length >= 5 + pending.readUInt32LE(1)) {
      const frame = take(5 + pending.readUInt32LE(1))
      pass(frame[0] === 1 ? inflateRawSync(frame.subarray(5)) : frame.subarray(5), output)
    }
  })
}

forward(process.stdin, server.stdin)
forward(server.stdout, process.stdout)
for (const [source, event] of [
  [process.stdin, "end"],
  [process, "SIGTERM"],
])
  source.on(event, () => server.stdin.end())
server.on("close", (status) => process.exit(status))
