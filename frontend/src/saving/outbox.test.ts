import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest'
import type { ide } from '@/api'
import { CallError, Unreachable } from '@/api/errors'
import type { Call, Edit, TextEdit } from './edits'
import { rowOf } from './formSteps'
import { isUnsaved, Outbox, type Entry, type Storage } from './outbox'

interface Content {
  text: string
  monitored: string[]
  programs: string[]
}

/** A workspace with one project. Like the real one, it takes an edit of an old revision only if that gives what it has. */
class Workspace {
  revisions: Content[] = [{ text: '', monitored: [], programs: ['a', 'b', 'c'] }]
  /** What becomes of the next requests. */
  fault: (method: string) => 'down' | 'answer lost' | Error | undefined = () => undefined

  get now(): Content {
    return this.revisions.at(-1) as Content
  }

  get form(): ide.Form {
    const implementations = this.now.programs.map((name) => ({ name, command: '' }))
    return { revision: this.revisions.length - 1, interface: { monitored: this.now.monitored }, implementations, constraints: [], objectives: [] } as unknown as ide.Form
  }

  readonly call = (async (method: string, request: ide.FormRequest & ide.SaveRequest) => {
    await new Promise((resolve) => setTimeout(resolve, 400))
    const fault = this.fault(method)
    if (fault === 'down') throw new Unreachable('down')
    if (fault instanceof Error) throw fault
    const answer = method === 'Form' ? this.form : method === 'Save' ? this.save(request) : this.editForm(request)
    if (fault) throw new Unreachable('down')
    return answer
  }) as Call

  private save({ base, write }: ide.SaveRequest): ide.Saved {
    const text = write.world ?? ''
    if (this.now.text !== this.revisions[base]?.text && this.now.text !== text) return { revision: 0, conflicts: ['world'] }
    return { revision: this.revisions.push({ ...this.now, text }) - 1, conflicts: [] }
  }

  private editForm({ base, changes }: ide.FormRequest): object {
    const settings = ({ monitored, programs }: Content): string => JSON.stringify([monitored, programs])
    const before = this.revisions[base] as Content
    const next = { ...structuredClone(before), text: this.now.text }
    for (const { path: [table, key], value } of changes) {
      if (table === 'interface') next.monitored = value as string[]
      else next.programs.splice(Number(key), 1, ...(value ? [(value as { name: string }).name] : []))
    }
    if (![settings(before), settings(next)].includes(settings(this.now))) throw new CallError({ message: 'changed elsewhere' })
    this.revisions.push(next)
    return {}
  }
}

let workspace: Workspace
let kept: string
let storage: Storage

/** Opens a page. Closing it cuts it off from the workspace and the storage, as a reload does. */
function openPage(): { outbox: Outbox; close: () => void } {
  let open = true
  const never = new Promise<never>(() => undefined)
  const call: Call = (method, request) => (open ? workspace.call(method, request).finally(() => (open ? undefined : never)) : never)
  const outbox = new Outbox(call, { read: () => storage.read(), write: (entries) => open && storage.write(entries) })
  void outbox.recover()
  return { outbox, close: () => (open = false) }
}

type FormEdit = Exclude<Edit, TextEdit>
const monitor = (name: string, listed = true): FormEdit => ({ kind: 'form', steps: [{ do: 'list', key: 'monitored', names: [name], listed }] })
const add = (stem: string): FormEdit => ({ kind: 'form', steps: [{ do: 'add', list: 'implementation', stem, fields: {} }] })
const remove = (index: number): FormEdit => ({ kind: 'form', steps: [{ do: 'remove', row: rowOf(workspace.form, 'implementation', index) }] })
const wait = (milliseconds = 60_000): Promise<unknown> => vi.advanceTimersByTimeAsync(milliseconds)
const states = (outbox: Outbox): string[] => outbox.entries.get().filter(isUnsaved).map(({ state }) => state)

beforeEach(() => {
  vi.useFakeTimers()
  workspace = new Workspace()
  kept = '[]'
  storage = { read: () => JSON.parse(kept) as Entry[], write: (entries) => (kept = JSON.stringify(entries)) }
})

afterEach(() => void vi.useRealTimers())

describe('an edit of a form', () => {
  test.each([0, 300, 500, 900, 1300, 3900])('is saved with those around it, once, after a reload %i ms later', async (delay) => {
    const { outbox, close } = openPage()
    for (const edit of [monitor('x'), add('p'), remove(0), monitor('y'), monitor('x', false)]) void outbox.submit(1, 'Edited', edit)
    await wait(delay)
    close()
    const reloaded = openPage().outbox
    await wait()
    expect(workspace.now).toMatchObject({ monitored: ['y'], programs: ['b', 'c', 'p4'] })
    expect([states(reloaded), kept]).toEqual([[], '[]'])
  })

  test('counts as unsaved while the back end is down, and is saved when it is back', async () => {
    const { outbox } = openPage()
    workspace.fault = () => 'down'
    const outcomes = Promise.all([outbox.submit(1, 'Marked x', monitor('x')), outbox.submit(1, 'Marked y', monitor('y'))])
    const checked = expect(outbox.ensureSaved(1)).rejects.toThrow('“Marked x” is not saved yet')
    await wait()
    await checked
    expect(states(outbox)).toEqual(['unreachable', 'waiting'])
    workspace.fault = () => undefined
    await wait()
    expect(await outcomes).toMatchObject([{ saved: true }, { saved: true }])
    expect(workspace.now.monitored).toEqual(['x', 'y'])
  })

  test('is made again if the project changed while its request was held up', async () => {
    const { outbox } = openPage()
    workspace.fault = (method) => (method === 'EditForm' ? 'down' : undefined)
    void outbox.submit(1, 'Removed b', remove(1))
    await wait()
    workspace.revisions.push({ ...workspace.now, programs: ['b', 'c'] })
    workspace.fault = () => undefined
    await wait()
    expect(workspace.now.programs).toEqual(['c'])
  })

  test('counts once when it is repeated while it waits', async () => {
    const { outbox } = openPage()
    const outcomes = Promise.all([outbox.submit(1, 'Removed a', remove(0)), outbox.submit(1, 'Removed a', remove(0))])
    await wait()
    expect(await outcomes).toMatchObject([{ saved: true }, { saved: true }])
    expect(workspace.now.programs).toEqual(['b', 'c'])
  })

  test('touches no other row when its own is gone', async () => {
    const { outbox } = openPage()
    const outcome = outbox.submit(1, 'Removed a', remove(0))
    workspace.revisions.push({ ...workspace.now, programs: ['b', 'c', 'd'] })
    await wait()
    expect(await outcome).toMatchObject({ saved: false, kept: false, error: { message: 'a is no longer in the list.' } })
    expect(workspace.now.programs).toEqual(['b', 'c', 'd'])
  })

  test('stays when it is refused, until the user tries it again', async () => {
    const { outbox } = openPage()
    workspace.fault = (method) => (method === 'EditForm' ? new CallError({ message: 'the disk is full' }) : undefined)
    const outcome = outbox.submit(1, 'Marked x', monitor('x'))
    await wait()
    expect(await outcome).toMatchObject({ saved: false, kept: true })
    workspace.fault = () => undefined
    void outbox.submit(1, 'Marked y', monitor('y'))
    await wait()
    expect([workspace.now.monitored, states(outbox)]).toEqual([['y'], ['refused']])
    void outbox.retry(outbox.entries.get()[0]?.id ?? '')
    await wait()
    expect([workspace.now.monitored, states(outbox)]).toEqual([['y', 'x'], []])
  })

  test('is saved once when a second tab takes it up', async () => {
    workspace.fault = () => 'down'
    void openPage().outbox.submit(1, 'Added', add('p'))
    await wait(1700)
    openPage()
    await wait()
    workspace.fault = () => undefined
    await wait()
    expect(workspace.now.programs).toEqual(['a', 'b', 'c', 'p4'])
  })

  test('is at risk only while the storage does not have it', async () => {
    storage.write = () => undefined
    const { outbox } = openPage()
    void outbox.submit(1, 'Marked x', monitor('x'))
    expect(outbox.atRisk()).toBe(true)
    await wait()
    expect([outbox.atRisk(), workspace.now.monitored]).toEqual([false, ['x']])
  })
})

describe('a text', () => {
  test('that is typed on while it is being saved stays unsaved until all of it is', async () => {
    const { outbox } = openPage()
    outbox.type(1, 'world', 'a', 0)
    await wait(800)
    outbox.type(1, 'world', 'ab', 0)
    await wait(300)
    expect([workspace.now.text, states(outbox)]).toEqual(['a', ['waiting']])
    await wait()
    expect([workspace.now.text, states(outbox), kept]).toEqual(['ab', [], '[]'])
  })

  test('never overwrites what was saved elsewhere, unless the user keeps it', async () => {
    const { outbox } = openPage()
    outbox.type(1, 'world', 'mine', 0)
    workspace.revisions.push({ ...workspace.now, text: 'theirs' })
    await wait()
    expect([workspace.now.text, states(outbox)]).toEqual(['theirs', ['conflict']])
    void outbox.retry(outbox.entries.get()[0]?.id ?? '', 1)
    await wait()
    expect(workspace.now.text).toBe('mine')
  })
})

test.each(Array.from({ length: 40 }, (_, index) => index + 1))('lost requests, lost answers and reloads lose and repeat nothing (seed %i)', async (seed) => {
  let state = seed * 7919
  const random = (below: number): number => (state = (state * 48_271) % 2_147_483_647) % below
  workspace.fault = () => (['down', 'answer lost', undefined, undefined] as const)[random(4)]
  let page = openPage()
  const expected = structuredClone(workspace.now)
  for (let step = 0; step < 12; step++) {
    const adds = random(2) === 0
    void page.outbox.submit(1, 'Edited', adds ? add(`p${step}-`) : monitor(`x${step}`))
    if (adds) expected.programs.push(`p${step}-${expected.programs.length + 1}`)
    else expected.monitored.push(`x${step}`)
    await wait(random(1500))
    if (random(3) > 0) continue
    page.close()
    page = openPage()
  }
  await wait(600_000)
  expect([workspace.now, states(page.outbox)]).toEqual([expected, []])
})
