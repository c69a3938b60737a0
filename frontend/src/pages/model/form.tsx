// What the forms share. Each edits the project file, which keeps its comments.
import type { ReactNode } from 'react'
import type { diag } from '@/api'
import { saveEdit, type FormStep } from '@/saving'
import { sourceHref, useStatus } from '@/shell'
import { Diagnostics } from '@/ui'

export const projectFile = 'surety.toml'

/** Gives a key of the project file a value; null removes it. */
export function setKey(path: string[], value: unknown): FormStep {
  return { do: 'set', path, value }
}

/** Adds names to a list of [interface], or takes them out. */
export function setListed(key: string, names: string[], listed: boolean): FormStep {
  return { do: 'list', key, names, listed }
}

/** Makes one revision from some steps, and tells whether that worked. The user can undo one whose note starts with "Removed". */
export type Edit = (note: string, ...steps: FormStep[]) => Promise<boolean>

export function useEdit(): Edit {
  const project = useStatus().project.id
  return (note, ...steps) => saveEdit(project, note, { kind: 'form', steps }, { undoable: note.startsWith('Removed') })
}

export function ProjectProblems({ problems }: { problems: diag.Diagnostic[] }): ReactNode {
  return problems.length > 0 && (
    <section className="model-problems" aria-label="Problems" tabIndex={0}>
      <Diagnostics list={problems} link={({ file, start }) => sourceHref(file, start.line, start.column)} />
    </section>
  )
}
