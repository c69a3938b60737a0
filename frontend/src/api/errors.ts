import type { diag, rpc } from './generated'

/** What the back end refused, with the places in the user's files if it names any. */
export class CallError extends Error {
  readonly diagnostics: diag.Diagnostic[]

  constructor(failure: rpc.Failure) {
    super(failure.message)
    this.diagnostics = failure.diagnostics ?? []
  }
}

/** No answer came from the back end. It may have carried out the request all the same. */
export class Unreachable extends Error {}
