// The one outbox of the page, and how pages save through it.
import { call, native, refresh, type ide } from '@/api'
import { recall, remember, useCell } from '@/cell'
import { attempt, commitInput, sentence, toast, uncommittedInputs } from '@/ui'
import { Obsolete, type Edit, type SaveRequest, type TextEdit } from './edits'
import { isBeyond, isText, isUnsaved, Outbox, type Entry, type Outcome } from './outbox'
import { reversalOf } from './undo'

export { rowOf, type FormStep, type List } from './formSteps'

let storageKey = ''

export const outbox = new Outbox(call, {
  read: () => JSON.parse(recall(storageKey) ?? '[]') as Entry[],
  write: (entries) => remember(storageKey, JSON.stringify(entries)),
})

/** Takes up what an earlier session left unsaved. */
export function recoverEdits(workspace: string): void {
  storageKey = `outbox.${workspace}`
  void outbox.recover()
  // The first release kept unsaved texts under a key of their own.
  const drafts = JSON.parse(recall(`drafts.${workspace}`) ?? '[]') as (TextEdit & { project: number })[]
  for (const { project, file, text, base } of drafts) outbox.type(project, file, text, base)
  remember(`drafts.${workspace}`, null)
}

/** Call it before anything that works on the saved project. It throws if an edit cannot be saved. */
export function ensureSaved(project: number): Promise<void> {
  return outbox.ensureSaved(project)
}

export interface SaveOptions {
  /** Offers to undo the edit once it is saved. Every removal does. */
  undoable?: boolean
}

async function submit(project: number, note: string, edit: Exclude<Edit, TextEdit>, { undoable }: SaveOptions): Promise<Outcome> {
  const outcome = await outbox.submit(project, note, edit)
  if (!outcome.saved) return outcome
  await refresh()
  const { sent, revision } = outcome
  if (undoable && sent) toast(sentence(note), 'neutral', { label: 'Undo', run: () => attempt(undo(project, note, sent, revision)) })
  return outcome
}

async function undo(project: number, note: string, sent: SaveRequest, revision: number | undefined): Promise<void> {
  await ensureSaved(project)
  const outcome = await submit(project, `Undo “${note}”`, { kind: 'request', ...(await reversalOf(project, sent, revision, call)) }, {})
  if (outcome.saved) return
  throw outcome.error instanceof Obsolete ? new Error(`The file has changed since “${note}”. History shows the earlier text, and can restore it.`) : outcome.error
}

/** Saves an edit made on a page, and tells whether that worked. If not, the user has been told why. */
export async function saveEdit(project: number, note: string, edit: Exclude<Edit, TextEdit>, options: SaveOptions = {}): Promise<boolean> {
  const outcome = await submit(project, note, edit, options)
  if (!outcome.saved && !outcome.kept) toast(sentence(outcome.error.message), 'fail')
  return outcome.saved
}

/** Saves a request that is ready to send. It throws what the back end refuses, for a dialog to show. */
export async function saveRequest(project: number, note: string, request: SaveRequest, options: SaveOptions = {}): Promise<void> {
  const outcome = await submit(project, note, { kind: 'request', ...request }, options)
  if (!outcome.saved) throw outcome.error
}

/** Forgets the unsaved edits of a deleted project. */
export function discardEdits(project: number): void {
  for (const entry of outbox.entries.get()) if (entry.project === project) outbox.discard(entry.id)
}

/** The project's edits that the workspace does not have yet. */
export function useUnsaved(project: number): Entry[] {
  return useCell(outbox.entries).filter((entry) => entry.project === project && isUnsaved(entry))
}

/** Whether the workspace has everything that the user has entered, also into a field that is still open. */
export function useAllSaved(project: number): boolean {
  const typing = useCell(uncommittedInputs) > 0
  return useUnsaved(project).length === 0 && !typing
}

/** The texts that were typed into the project's files, and that the revision does not hold. */
export function useDrafts(project: number, revision: number): TextEdit[] {
  return useCell(outbox.entries).filter(isText).filter((entry) => entry.project === project && isBeyond(entry, revision)).map(({ edit }) => edit)
}

/** The project's files as the user sees them: the sources with the drafts on top. */
export function useTexts(project: number, sources: ide.Sources): Record<string, string> {
  return { ...sources.files, ...Object.fromEntries(useDrafts(project, sources.revision).map(({ file, text }) => [file, text])) }
}

const keysInFlight = 200

/** Keys may still be on their way to the editor when the window is told to close. */
async function saveAndQuit(): Promise<void> {
  do {
    commitInput()
    await outbox.flush()
    await new Promise((resolve) => setTimeout(resolve, keysInFlight))
  } while (outbox.entries.get().some(({ state }) => state === 'waiting'))
  await native?.Quit()
}

window.runtime?.EventsOn('closing', () => void saveAndQuit())
addEventListener('blur', () => void outbox.flush())
addEventListener('beforeunload', (event) => {
  if (outbox.atRisk() || uncommittedInputs.get() > 0) event.preventDefault()
})
