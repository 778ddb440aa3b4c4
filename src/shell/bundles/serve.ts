import { fstatSync } from "node:fs"
import * as Effect from "effect/Effect"
import { runToExit } from "../cli/framework/run-to-exit.ts"
import { UsageError } from "../errors.ts"
import { serve } from "../remote/server.ts"

const byHand = new UsageError({ message: "`hyla sync` starts this through ssh; it is not for running by hand" })

runToExit(
  "hyla serve",
  process.argv.length > 3 || fstatSync(0).isCharacterDevice()
    ? Effect.fail(byHand)
    : serve(process.stdin, process.stdout),
)
