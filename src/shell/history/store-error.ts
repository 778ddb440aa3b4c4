/** Thrown by the plain calls of the store, which run without Effect. `attempt` turns it into a command's error. */
export class StoreError extends Error {
  readonly outcome: "refused" | "failed"

  constructor(outcome: StoreError["outcome"], message: string) {
    super(message)
    this.outcome = outcome
  }
}
