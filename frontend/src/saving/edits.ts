// The kinds of edit, and the request that saves each.
import type { call, Calls, pipeline } from '@/api'
import { changesOf, type FormStep } from './formSteps'

type Method = 'Save' | 'EditForm' | 'EditHazards' | 'SetOptions' | 'Restore' | 'AddFiles' | 'RenameFile'

/** A request that changes nothing more when it is sent twice, so it can be repeated when its answer was lost. */
export type SaveRequest = { [M in Method]: { method: M; request: Calls[M]['request'] } }[Method]

export interface TextEdit {
  kind: 'text'
  file: string
  text: string
  /** The revision that the text was typed on; once saved, the one that holds it. */
  base: number
}

/** Options of the next runs. Null takes an option back to its default. */
export type OptionValues = { [Key in keyof pipeline.Options]?: pipeline.Options[Key] | null }

export type Edit =
  | TextEdit
  | { kind: 'form'; steps: FormStep[] }
  | { kind: 'options'; values: OptionValues }
  /** `all` gives the order of the targets, and `usual` those that are chosen until the user chooses. */
  | { kind: 'target'; name: string; value: boolean; all: string[]; usual: string[] }
  | ({ kind: 'request' } & SaveRequest)

export type Call = typeof call

/** The edit makes no sense for the project as it is now, so trying again would not help. */
export class Obsolete extends Error {}

/** The request that makes an edit on the project as it is now. */
export async function requestFor(edit: Edit, project: number, note: string, call: Call): Promise<SaveRequest> {
  if (edit.kind === 'request') return edit
  if (edit.kind === 'text') return { method: 'Save', request: { project, base: edit.base, write: { [edit.file]: edit.text }, note: '' } }
  if (edit.kind === 'form') {
    const form = await call('Form', { project })
    try {
      return { method: 'EditForm', request: { project, base: form.revision, note, changes: edit.steps.flatMap((step) => changesOf(step, form)) } }
    } catch (cause) {
      throw new Obsolete((cause as Error).message, { cause })
    }
  }
  const { options } = await call('Status', { project })
  if (edit.kind === 'options') {
    const given = Object.entries({ ...options, ...edit.values }).filter(([, value]) => value !== null)
    return { method: 'SetOptions', request: { project, options: Object.fromEntries(given) } }
  }
  const targets = edit.all.filter((name) => (name === edit.name ? edit.value : (options.targets ?? edit.usual).includes(name)))
  if (targets.length === 0) throw new Obsolete('One target must stay chosen. Choose another first.')
  return { method: 'SetOptions', request: { project, options: { ...options, targets } } }
}

/** What an edit changes, without the value that it gives. */
export function subjectOf(edit: Edit): string {
  return edit.kind === 'options' ? Object.keys(edit.values).join() : JSON.stringify(edit, (key, value: unknown) => (key === 'value' ? undefined : value))
}
