import fc from "fast-check"
import { afterEach } from "vitest"

// The same cases on every run. HYLA_TEST_SEED explores others.
fc.configureGlobal({ seed: Number(process.env.HYLA_TEST_SEED ?? 2026) })

// A file of synchronous tests never lets the event loop turn, and vitest then takes its worker for dead.
afterEach(() => new Promise((resolve) => setTimeout(resolve)))
