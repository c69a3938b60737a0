// Every edit goes through the outbox. It is written to the browser's storage before anything
// is sent, is saved after the edits before it, and leaves only when the workspace has it.
import { CallError, Unreachable } from '@/api/errors'
import { cell } from '@/cell'
import { Obsolete, requestFor, subjectOf, type Call, type Edit, type SaveRequest, type TextEdit } from './edits'

export interface Entry<E extends Edit = Edit> {
  id: string
  project: number
  /** What the user did, as in "Removed SR-1". */
  note: string
  edit: E
  /** What was sent for it last. Sending that again is harmless, whereas making the edit again may not be. */
  sent?: SaveRequest
  /**
   * unreachable: the back end does not answer, so it and all after it wait.
   * refused: the back end answered with an error.
   * conflict: the file was changed elsewhere.
   * saved: a text that is still shown until the files that hold it have arrived.
   */
  state: 'waiting' | 'unreachable' | 'refused' | 'conflict' | 'saved'
  error?: string
}

/** Where entries outlast a reload. Other tabs share it, and a write may fail silently. */
export interface Storage {
  read: () => Entry[]
  write: (entries: Entry[]) => void
}

/** How an edit that is no text has ended. */
export type Outcome =
  | { saved: true; sent: SaveRequest | undefined; revision: number | undefined }
  /** A kept edit is still in the outbox, where the user can try it again or discard it. */
  | { saved: false; kept: boolean; error: Error }

const pauseBeforeSave = 600
const longestUnsaved = 5000
const retryInterval = 3000

export const isText = (entry: Entry): entry is Entry<TextEdit> => entry.edit.kind === 'text'
export const isUnsaved = ({ state }: Entry): boolean => state !== 'saved'
export const isStuck = ({ state }: Entry): boolean => state !== 'saved' && state !== 'waiting'
/** Whether an entry adds something to that revision. */
export const isBeyond = (entry: Entry<TextEdit>, revision: number): boolean => isUnsaved(entry) || entry.edit.base > revision

const sameEdit = (a: Entry, b: Entry): boolean => a.project === b.project && JSON.stringify(a.edit) === JSON.stringify(b.edit)
const newID = (): string => `${Date.now().toString(36)}-${Math.random().toString(36).slice(2)}`

export class Outbox {
  readonly entries = cell<Entry[]>([])
  private readonly awaited = new Map<string, { outcome: Promise<Outcome>; settle: (outcome: Outcome) => void }>()
  /** Entries that reached the storage. If one is gone from there, another tab has saved it. */
  private readonly stored = new Set<string>()
  private saving: Promise<void> = Promise.resolve()
  private pause: ReturnType<typeof setTimeout> | undefined
  private deadline: ReturnType<typeof setTimeout> | undefined

  constructor(private readonly call: Call, private readonly storage: Storage) {}

  /** Takes up what an earlier session left unsaved. */
  recover(): Promise<void> {
    this.entries.set(this.storage.read().map((entry) => ({ ...entry, state: entry.state === 'refused' ? 'refused' : 'waiting' })))
    for (const { id } of this.entries.get()) this.stored.add(id)
    return this.flush()
  }

  /** Records what the user has typed into a file of that revision. It is saved at the next pause. */
  type(project: number, file: string, text: string, revision: number): void {
    const before = this.entries.get().filter(isText).findLast((entry) => entry.project === project && entry.edit.file === file)
    const current = before && isBeyond(before, revision) ? before : undefined
    this.put({
      id: before?.id ?? newID(), project, note: file, edit: { kind: 'text', file, text, base: current?.edit.base ?? revision },
      state: current && isStuck(current) ? current.state : 'waiting', error: current?.error,
    })
    clearTimeout(this.pause)
    this.pause = setTimeout(() => void this.flush(), pauseBeforeSave)
    this.deadline ??= setTimeout(() => void this.flush(), longestUnsaved)
  }

  /** Saves an edit after those before it. An edit that repeats the one still waiting counts once. */
  submit(project: number, note: string, edit: Exclude<Edit, TextEdit>): Promise<Outcome> {
    const entry: Entry = { id: newID(), project, note, edit, state: 'waiting' }
    const last = this.entries.get().findLast(isUnsaved)
    const repeated = last && sameEdit(last, entry) && this.awaited.get(last.id)
    if (repeated) return repeated.outcome
    for (const earlier of this.entries.get()) {
      if (earlier.state === 'refused' && earlier.project === project && subjectOf(earlier.edit) === subjectOf(edit)) this.discard(earlier.id)
    }
    let settle: (outcome: Outcome) => void = () => undefined
    const outcome = new Promise<Outcome>((resolve) => (settle = resolve))
    this.awaited.set(entry.id, { outcome, settle })
    this.put(entry)
    void this.flush()
    return outcome
  }

  /** Saves what can be saved now. It never fails: an entry that could not be saved says why. */
  flush(): Promise<void> {
    clearTimeout(this.pause)
    clearTimeout(this.deadline)
    this.deadline = undefined
    this.saving = this.saving.then(async () => {
      for (const { id } of this.entries.get()) {
        const entry = this.find(id)
        // A refused edit of a form could undo a later one, so only the user has it tried again.
        if (!entry || entry.state === 'saved' || entry.state === 'conflict' || (entry.state === 'refused' && !isText(entry))) continue
        await (isText(entry) ? this.saveText(entry) : this.saveEdit(entry))
        if (this.find(id)?.state === 'unreachable') break
      }
      if (this.entries.get().some((entry) => entry.state === 'unreachable' || (entry.state === 'refused' && isText(entry)))) {
        this.deadline ??= setTimeout(() => void this.flush(), retryInterval)
      }
    })
    return this.saving
  }

  /** Call it before anything that works on the saved project. It throws if an edit cannot be saved. */
  async ensureSaved(project: number): Promise<void> {
    await this.flush()
    const stuck = this.entries.get().find((entry) => isStuck(entry) && (entry.project === project || entry.state === 'unreachable'))
    if (stuck) throw new Error(`${isText(stuck) ? `Your changes to ${stuck.note} are` : `“${stuck.note}” is`} not saved yet; settle that first.`)
  }

  /** Tries a stuck entry again. A text in conflict goes on top of the given revision. */
  retry(id: string, revision?: number): Promise<void> {
    const entry = this.find(id)
    if (entry) this.put({ ...entry, state: 'waiting', edit: isText(entry) ? { ...entry.edit, base: revision ?? entry.edit.base } : entry.edit })
    return this.flush()
  }

  discard(id: string): void {
    this.finish(id, { saved: false, kept: false, error: new Error('The change was discarded.') })
  }

  /** Whether closing the page would lose an edit, because the storage did not take it. */
  atRisk(): boolean {
    const kept = this.storage.read()
    return this.entries.get().some((entry) => isUnsaved(entry) && !kept.some((other) => sameEdit(other, entry)))
  }

  private async saveText({ id, project, edit: { file, text, base } }: Entry<TextEdit>): Promise<void> {
    let outcome: (now: Entry<TextEdit>) => Partial<Entry>
    try {
      const { conflicts, revision } = await this.call('Save', { project, base, write: { [file]: text }, note: '' })
      // The user may have typed on meanwhile.
      outcome = ({ edit }) => (conflicts.length > 0 ? { state: 'conflict' } : { edit: { ...edit, base: revision }, state: edit.text === text ? 'saved' : 'waiting' })
    } catch (error) {
      outcome = () => ({ state: error instanceof Unreachable ? 'unreachable' : 'refused', error: (error as Error).message })
    }
    const now = this.find(id)
    if (now && isText(now)) this.put({ ...now, ...outcome(now) })
  }

  private async saveEdit({ id, project, note, edit, sent: sentHere }: Entry): Promise<void> {
    const shared = this.storage.read().find((other) => other.id === id)
    if (!shared && this.stored.has(id)) return this.finish(id, { saved: true, sent: undefined, revision: undefined })
    const earlier = shared?.sent ?? sentHere
    try {
      const sent = earlier ?? (await requestFor(edit, project, note, this.call))
      if (!this.update(id, { sent: edit.kind === 'request' ? undefined : sent })) return
      const answer = await this.call(sent.method, sent.request)
      if ('conflicts' in answer && answer.conflicts.length > 0) throw new Obsolete(`${answer.conflicts.join(', ')} was changed elsewhere just now; try again.`)
      this.finish(id, { saved: true, sent, revision: 'revision' in answer ? answer.revision : undefined })
    } catch (thrown) {
      const error = thrown as Error
      if (error instanceof Unreachable) return void this.update(id, { state: 'unreachable', error: error.message })
      const entry = this.update(id, { sent: undefined })
      // The project has moved on since that request was made.
      if (entry && earlier) return this.saveEdit(entry)
      // A dialog still holds what was typed into it, and a diagnostic says that the edit itself is wrong.
      const answered = edit.kind === 'request' || error instanceof Obsolete || (error instanceof CallError && error.diagnostics.length > 0)
      if (answered && this.awaited.has(id)) return this.finish(id, { saved: false, kept: false, error })
      this.update(id, { state: 'refused', error: error.message })
      this.settle(id, { saved: false, kept: true, error })
    }
  }

  private find(id: string): Entry | undefined {
    return this.entries.get().find((entry) => entry.id === id)
  }

  private update(id: string, change: Partial<Entry>): Entry | undefined {
    const entry = this.find(id)
    if (entry) this.put({ ...entry, ...change })
    return this.find(id)
  }

  private put(entry: Entry): void {
    const place = (list: Entry[]): Entry[] => (list.some(({ id }) => id === entry.id) ? list.map((other) => (other.id === entry.id ? entry : other)) : [...list, entry])
    // A file that is typed into again takes its turn after the edits made since it was saved.
    const reopened = this.find(entry.id)?.state === 'saved'
    this.entries.set(place(this.entries.get().filter(({ id }) => !reopened || id !== entry.id)))
    if (entry.state === 'saved') return this.unstore(entry)
    this.storage.write(place(this.storage.read()))
    if (this.storage.read().some(({ id }) => id === entry.id)) this.stored.add(entry.id)
  }

  /** The stored copy stays if another tab has typed on in it. */
  private unstore(entry: Entry): void {
    this.storage.write(this.storage.read().filter((other) => other.id !== entry.id || (isText(other) && isText(entry) && other.edit.text !== entry.edit.text)))
    this.stored.delete(entry.id)
  }

  private settle(id: string, outcome: Outcome): void {
    this.awaited.get(id)?.settle(outcome)
    this.awaited.delete(id)
  }

  private finish(id: string, outcome: Outcome): void {
    const entry = this.find(id)
    if (!entry) return
    this.entries.set(this.entries.get().filter((other) => other !== entry))
    this.unstore(entry)
    this.settle(id, outcome)
  }
}
