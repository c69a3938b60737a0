import type { UseQueryResult } from '@tanstack/react-query'
import { call, refresh, useCall, type ide, type review } from '@/api'
import { useStatus } from '@/shell'
import { knownReviewer } from './reviewer'

export type Subject = review.Subject

/** The open project's review, as it stands against the run in view. */
export function useReview(): UseQueryResult<ide.Review> {
  const { project, run } = useStatus()
  return useCall('Review', { project: project.id, run: run?.id })
}

export type NewEntry = Omit<ide.ReviewRequest, 'project' | 'run' | 'author' | 'role'>

/** Adds an entry, bound to the run in view. It gives false if the user would not say who they are. */
export function useAddEntry(): (entry: NewEntry) => Promise<boolean> {
  const { project, run } = useStatus()
  return async ({ subject: { kind, id, target }, ...entry }) => {
    const reviewer = await knownReviewer()
    if (!reviewer) return false
    await call('AddToReview', { project: project.id, run: run?.id ?? 0, subject: { kind, id, target }, ...reviewer, ...entry })
    await refresh()
    return true
  }
}

export function subjectKey({ kind, id, target }: Subject): string {
  return [kind, id, kind === 'mutant' ? target : ''].join(' ')
}

/** The comments and findings on one subject. */
export interface Thread {
  /** The oldest first. */
  notes: (review.Entry | review.Finding)[]
  comments: number
  openFindings: number
}

const noThread: Thread = { notes: [], comments: 0, openFindings: 0 }
const threads = new WeakMap<ide.Review, Map<string, Thread>>()

function gatherThreads({ comments, findings }: ide.Review): Map<string, Thread> {
  const bySubject = new Map<string, Thread>()
  for (const note of [...comments, ...findings].sort((a, b) => a.number - b.number)) {
    if (!note.now) continue
    const thread = bySubject.get(subjectKey(note.now)) ?? { ...noThread, notes: [] }
    thread.notes.push(note)
    if (note.type === 'comment') thread.comments++
    if ('open' in note && note.open) thread.openFindings++
    bySubject.set(subjectKey(note.now), thread)
  }
  return bySubject
}

export function threadOf(whole: ide.Review, subject: Subject): Thread {
  if (!threads.has(whole)) threads.set(whole, gatherThreads(whole))
  return threads.get(whole)?.get(subjectKey(subject)) ?? noThread
}

/** The project has changed since the run, so no mark on its edges is known to hold. */
export function awaitsRun(whole: ide.Review): boolean {
  return whole.outdated.includes('reference') || whole.states.length === 0
}
