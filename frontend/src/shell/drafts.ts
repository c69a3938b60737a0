// What the user types is a draft until the workspace has it as a revision.
// Drafts are also in the browser's storage, from which they come back after a crash.
import { call, native, refresh, type ide } from '@/api'
import { cell, recall, remember, useCell } from '@/cell'
import { commitInput, hasUncommittedInput } from '@/ui'

export interface Draft {
  project: number
  file: string
  text: string
  /** The revision that the text was typed on; once saved, the one that holds it. */
  base: number
  state: 'unsaved' | 'saved' | 'conflict' | 'failed'
  error?: string
}

const pauseBeforeSave = 600
const longestUnsaved = 5000
const retryInterval = 3000

const drafts = cell<Draft[]>([])
let storageKey = ''
let pause: ReturnType<typeof setTimeout> | undefined
let deadline: ReturnType<typeof setTimeout> | undefined
let saving: Promise<void> = Promise.resolve()
let changes: Promise<unknown> = Promise.resolve()

const isFor = (project: number, file: string) => (draft: Draft) => draft.project === project && draft.file === file
const stored = (): Draft[] => JSON.parse(recall(storageKey) ?? '[]') as Draft[]

function put(project: number, file: string, draft: Draft | null): void {
  const isIt = isFor(project, file)
  const before = drafts.get().find(isIt)
  drafts.set([...drafts.get().filter((other) => !isIt(other)), ...(draft ? [draft] : [])])
  // The storage is shared with other tabs, whose drafts stay.
  const unsaved = draft && draft.state !== 'saved' ? [draft] : []
  const others = stored().filter((other) => !isIt(other) || (unsaved.length === 0 && other.text !== before?.text))
  remember(storageKey, JSON.stringify([...others, ...unsaved]))
}

/** Takes up what an earlier session left unsaved. */
export function recoverDrafts(workspace: string): void {
  storageKey = `drafts.${workspace}`
  drafts.set(stored().map((draft) => ({ ...draft, state: 'unsaved' })))
  void saveDrafts()
}

/** A saved draft counts until the sources that hold it have arrived. */
const counts = (draft: Draft, revision: number): boolean => draft.state !== 'saved' || draft.base > revision

/** Records what the user has typed into a file of that revision. */
export function editDraft(project: number, file: string, text: string, revision: number): void {
  const before = drafts.get().find((draft) => isFor(project, file)(draft) && counts(draft, revision))
  put(project, file, { project, file, text, base: before?.base ?? revision, state: before?.state === 'conflict' ? 'conflict' : 'unsaved' })
  clearTimeout(pause)
  pause = setTimeout(saveDrafts, pauseBeforeSave)
  deadline ??= setTimeout(saveDrafts, longestUnsaved)
}

async function save({ project, file, text, base }: Draft): Promise<void> {
  let outcome: (now: Draft) => Partial<Draft>
  try {
    const saved = await call('Save', { project, base, write: { [file]: text }, note: '' })
    outcome = (now) => (saved.conflicts.length > 0 ? { state: 'conflict' } : { base: saved.revision, state: now.text === text ? 'saved' : 'unsaved' })
  } catch (error) {
    outcome = () => ({ state: 'failed', error: (error as Error).message })
    deadline ??= setTimeout(saveDrafts, retryInterval)
  }
  const now = drafts.get().find(isFor(project, file))
  if (now) put(project, file, { ...now, ...outcome(now) })
}

/** Saves every draft now. It never fails: a draft that could not be saved says why. */
export function saveDrafts(): Promise<void> {
  clearTimeout(pause)
  clearTimeout(deadline)
  deadline = undefined
  saving = saving.then(async () => {
    for (const draft of drafts.get()) {
      if (draft.state === 'unsaved' || draft.state === 'failed') await save(draft)
    }
  })
  return saving
}

/** Queues a change made in a form behind the earlier ones, so that quick clicks build on one another and a run waits for them. */
export function queueChange(project: number, change: () => Promise<unknown>): Promise<unknown> {
  const done = ensureSaved(project).then(change)
  changes = done.catch(() => undefined)
  return done
}

/** Call it before anything that works on the saved project. It throws if some text cannot be saved. */
export async function ensureSaved(project: number): Promise<void> {
  await changes
  await saveDrafts()
  const stuck = drafts.get().find((draft) => draft.project === project && (draft.state === 'conflict' || draft.state === 'failed'))
  if (stuck) throw new Error(`Your changes to ${stuck.file} are not saved yet; settle that first.`)
}

/** Settles a conflict: the draft goes on top of that revision, whose text stays in the history. */
export async function keepDraft(draft: Draft, revision: number): Promise<void> {
  put(draft.project, draft.file, { ...draft, base: revision, state: 'unsaved' })
  await saveDrafts()
  await refresh()
}

export function discardDraft(draft: Draft): void {
  put(draft.project, draft.file, null)
}

/** Forgets the drafts of a deleted project. */
export function discardDrafts(project: number): void {
  drafts.get().filter((draft) => draft.project === project).forEach(discardDraft)
}

/** The project's drafts that the revision does not hold. */
export function useDrafts(project: number, revision: number): Draft[] {
  return useCell(drafts).filter((draft) => draft.project === project && counts(draft, revision))
}

/** The project's files as the user sees them: the sources with the drafts on top. */
export function useTexts(project: number, sources: ide.Sources): Record<string, string> {
  return { ...sources.files, ...Object.fromEntries(useDrafts(project, sources.revision).map((draft) => [draft.file, draft.text])) }
}

const keysInFlight = 200

/** Keys may still be on their way to the editor when the window is told to close. */
async function saveAndQuit(): Promise<void> {
  do {
    commitInput()
    await changes
    await saveDrafts()
    await new Promise((resolve) => setTimeout(resolve, keysInFlight))
  } while (drafts.get().some((draft) => draft.state === 'unsaved'))
  await native?.Quit()
}

window.runtime?.EventsOn('closing', () => void saveAndQuit())
addEventListener('blur', () => void saveDrafts())
addEventListener('beforeunload', (event) => {
  const atRisk = drafts.get().some((draft) => draft.state !== 'saved' && !stored().some((kept) => kept.text === draft.text))
  if (atRisk || hasUncommittedInput()) event.preventDefault()
})
