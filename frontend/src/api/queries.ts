import { keepPreviousData, QueryClient, useQuery, type Query, type UseQueryResult } from '@tanstack/react-query'
import { cell } from '@/cell'
import type { ide } from './generated'
import { call, native, type Method, type Request, type Response } from './transport'

export const queries = new QueryClient({
  defaultOptions: { queries: { retry: false, staleTime: Infinity, gcTime: 60_000, networkMode: 'always' } },
})

export interface CallOptions {
  /** The answer never changes, as for a run's artefacts, so it is asked for once. */
  fixed?: boolean
  /** Keep showing the last answer while that to a new request is on its way. */
  keep?: boolean
}

/** Follows a call's answer: it is asked again whenever the workspace changes. A null request waits. */
export function useCall<M extends Method>(method: M, request: Request<M> | null, options: CallOptions = {}): UseQueryResult<Response<M>> {
  return useQuery<Response<M>>({
    queryKey: [method, request],
    queryFn: ({ signal }) => call(method, request as Request<M>, signal),
    enabled: request !== null,
    meta: { fixed: options.fixed },
    placeholderData: options.keep ? keepPreviousData : undefined,
  })
}

/** Asks for an answer that never changes, and shares it with useCall. */
export function fetchFixed<M extends Method>(method: M, request: Request<M>): Promise<Response<M>> {
  return queries.fetchQuery({ queryKey: [method, request], queryFn: () => call(method, request), meta: { fixed: true } })
}

async function askAgain(predicate: (query: Query) => boolean): Promise<void> {
  // An answer that is already on its way may be older than the change.
  await queries.cancelQueries({ predicate })
  await queries.invalidateQueries({ predicate })
}

const pause = (milliseconds: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, milliseconds))

let latestRefresh: Promise<void>

/** Resolves once every page shows the workspace as it is now. */
export async function refresh(): Promise<void> {
  latestRefresh = askAgain((query) => !query.meta?.fixed || query.state.status === 'error')
  // A later refresh cuts this one short, and then brings the answers in its place.
  for (let awaited; awaited !== latestRefresh; await pause(0)) await (awaited = latestRefresh)
}

/** Why the back end cannot be reached, or null. */
export const outage = cell<string | null>(null)

const shortestInterval = 100
const retryInterval = 1500

/** Keeps the pages up to date, for as long as the front end is open. */
export async function followChanges(): Promise<never> {
  let seen: ide.Clock = { workspace: -1, progress: -1 }
  let waiting = new AbortController()
  // A browser allows few connections to one server, so hidden tabs hold none.
  const hidden = (): boolean => !native && document.hidden
  document.addEventListener('visibilitychange', () => hidden() && waiting.abort())
  for (;;) {
    await pause(shortestInterval)
    if (hidden()) continue
    try {
      waiting = new AbortController()
      const clock = await call('AwaitChange', seen, waiting.signal)
      outage.set(null)
      if (clock.workspace !== seen.workspace) void refresh()
      else if (clock.progress !== seen.progress) await askAgain((query) => query.queryKey[0] === 'Progress')
      seen = clock
    } catch (error) {
      if (waiting.signal.aborted) continue
      outage.set((error as Error).message)
      seen = { workspace: -1, progress: -1 }
      await pause(retryInterval)
    }
  }
}
