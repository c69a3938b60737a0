// What the forms share. Each edits the project file, which keeps its comments.
import { createContext, useContext, type ComponentProps, type ReactNode } from 'react'
import type { diag } from '@/api'
import { saveEdit, type FormStep } from '@/saving'
import { sourceHref, useStatus } from '@/shell'
import { Diagnostics, Field } from '@/ui'

export const projectFile = 'surety.toml'

/** The first file that the project file names, which is its model. */
export function modelFileOf(files: Record<string, string>): string | undefined {
  return /^\s*(?:world|risk|machine)\s*=\s*["'](.+?)["']/m.exec(files[projectFile] ?? '')?.[1]
}

/** A typed value as TOML has it; anything else stays text, for the back end to judge. */
export function literal(text: string): unknown {
  const trimmed = text.trim()
  if (trimmed === 'true' || trimmed === 'false') return trimmed === 'true'
  return trimmed !== '' && Number.isFinite(Number(trimmed)) ? Number(trimmed) : trimmed
}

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

/** The problems of the project file, by dotted path. */
export const ProblemsByKey = createContext<Record<string, diag.Diagnostic[]>>({})

/** Shows the problems at one key of the project file, or also those below it. */
export function KeyProblems({ path, below }: { path: string; below?: boolean }): ReactNode {
  const found = Object.entries(useContext(ProblemsByKey)).flatMap(([key, list]) => (key === path || (below && key.startsWith(`${path}.`)) ? list : []))
  // The field already says where it is.
  const placeless = found.map((problem) => ({ ...problem, span: { ...problem.span, file: '' } }))
  return found.length > 0 && <div className="small model-key-problems" role="status"><Diagnostics list={placeless} /></div>
}

/** A field with the problems of its key under it. */
export function CheckedField({ path, ...field }: { path: string } & ComponentProps<typeof Field>): ReactNode {
  return <div className="stack tight"><Field {...field} /><KeyProblems path={path} /></div>
}

export function ProjectProblems({ problems }: { problems: diag.Diagnostic[] }): ReactNode {
  return problems.length > 0 && (
    <section className="model-problems" aria-label="Problems" tabIndex={0}>
      <Diagnostics list={problems} link={({ file, start }) => sourceHref(file, start.line, start.column)} />
    </section>
  )
}
