/** Names the skipped tests, which are failures under CI, and ends the output with the counts. */
export default class CountReporter {
  onTestRunEnd(modules, unhandledErrors) {
    const tests = modules.flatMap((module) => [...module.children.allTests()])
    const inState = (state) => tests.filter((test) => test.result().state === state)
    const skipped = inState("skipped")
    const brokenFiles = modules.filter((module) => module.errors().length > 0)
    const failed = inState("failed").length + brokenFiles.length + unhandledErrors.length
    const lines = skipped.map((test) => `skipped: ${test.fullName}`)
    if (process.env.CI && skipped.length > 0) process.exitCode = 1
    const counts = process.env.CI
      ? `${failed + skipped.length} failed`
      : `${failed} failed${skipped.length > 0 ? `, ${skipped.length} skipped` : ""}`
    lines.push(`${inState("passed").length} passed, ${counts}`)
    process.once("exit", () => console.log(lines.join("\n")))
  }
}
