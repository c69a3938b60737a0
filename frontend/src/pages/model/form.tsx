// What the forms share. Each edits the project file, which keeps its comments.
import type { ReactNode } from 'react'
import { call, refresh, type diag, type ide } from '@/api'
import { sourceHref, useStatus } from '@/shell'
import { queueChange } from '@/shell/drafts'
import { attempt, Diagnostics } from '@/ui'

export const projectFile = 'surety.toml'

export function change(path: (string | number)[], value: unknown): ide.FormChange {
  return { path: path.map(String), value }
}

/** Makes one revision from changes to the form as it is by then. It tells whether that worked. */
export type Edit = (note: string, changes: (form: ide.Form) => ide.FormChange[]) => Promise<boolean>

export function useEdit(): Edit {
  const project = useStatus().project.id
  return (note, changes) => {
    const save = async (): Promise<void> => {
      const form = await call('Form', { project })
      await call('EditForm', { project, base: form.revision, changes: changes(form), note })
    }
    return attempt(queueChange(project, save).then(refresh))
  }
}

/** The place of a row of the page in its list as it is now: another change may have moved or renamed it. */
export function placeNow(index: number, shown: string[], now: string[]): number {
  const name = shown[index] ?? ''
  if (now[index] === name) return index
  if (now.includes(name)) return now.indexOf(name)
  if (now.length < shown.length) throw new Error(`${name} is no longer in the list.`)
  return index
}

/** A name such as SR-4 that is not taken yet. */
export function unused(stem: string, taken: string[]): string {
  let number = taken.length + 1
  while (taken.includes(`${stem}${number}`)) number++
  return `${stem}${number}`
}

/** Adds names to a list of [interface], or takes them out. */
export function setListed(form: ide.Form, key: string, names: string[], listed: boolean): ide.FormChange[] {
  const before = form.interface[key] ?? []
  const after = listed ? [...new Set([...before, ...names])] : before.filter((name) => !names.includes(name))
  return after.length === before.length ? [] : [change(['interface', key], after)]
}

export function ProjectProblems({ problems }: { problems: diag.Diagnostic[] }): ReactNode {
  return problems.length > 0 && (
    <section className="model-problems" aria-label="Problems" tabIndex={0}>
      <Diagnostics list={problems} link={({ file, start }) => sourceHref(file, start.line, start.column)} />
    </section>
  )
}
