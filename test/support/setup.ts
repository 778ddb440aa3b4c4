import fc from "fast-check"

// The same cases on every run. HYLA_TEST_SEED explores others.
fc.configureGlobal({ seed: Number(process.env.HYLA_TEST_SEED ?? 2026) })
