// An edit in a form is kept as plain data that names what it changes. It becomes changes
// to the project file only when its turn comes, as earlier edits may have moved its row.
import type { ide } from '@/api'

/** An array of tables in the project file. */
export type List = 'constraint' | 'rule' | 'objective' | 'implementation'

/** A row of a list, with the names of all rows as the page showed them. */
export interface Row {
  list: List
  index: number
  shown: string[]
}

export type FormStep =
  | { do: 'set'; path: string[]; value: unknown }
  | { do: 'list'; key: string; names: string[]; listed: boolean }
  | { do: 'try'; name: string; option: string; value: boolean }
  | { do: 'add'; list: List; stem: string; fields: Record<string, unknown> }
  | { do: 'change'; row: Row; key: string; value: unknown }
  | { do: 'remove'; row: Row }
  | { do: 'concern'; row: Row; factor: string; value: boolean }
  | { do: 'set-quantity'; row: Row; value: string }
  | { do: 'set-direction'; row: Row; value: string }

const nameKeys: Record<List, string> = { constraint: 'id', rule: 'id', objective: 'name', implementation: 'name' }

function namesOf(form: ide.Form, list: List): string[] {
  if (list === 'constraint' || list === 'rule') return (list === 'rule' ? form.rules : form.constraints).map(({ id }) => id)
  return (list === 'objective' ? form.objectives : form.implementations).map(({ name }) => name)
}

export function rowOf(form: ide.Form, list: List, index: number): Row {
  return { list, index, shown: namesOf(form, list) }
}

const change = (path: (string | number)[], value: unknown): ide.FormChange => ({ path: path.map(String), value })

/** Where a row is now. If its name is gone from a list that is no shorter, it was renamed. */
function placeNow({ list, index, shown }: Row, form: ide.Form): number {
  const [name, now] = [shown[index] ?? '', namesOf(form, list)]
  if (now[index] === name) return index
  if (now.includes(name)) return now.indexOf(name)
  if (now.length < shown.length || shown.includes(now[index] ?? name)) throw new Error(`${name} is no longer in the list.`)
  return index
}

/** A name such as SR-4 that is not taken yet. */
function unused(stem: string, taken: string[]): string {
  let number = taken.length + 1
  while (taken.includes(`${stem}${number}`)) number++
  return `${stem}${number}`
}

/** A risk model's defaults hold only while the project file has none, so the first edit writes them down. */
function adoptDefaults(form: ide.Form, list: List): ide.FormChange[] {
  if (list === 'constraint' && form.constraints[0]?.generated) return form.constraints.map(({ id, text, property }, index) => change([list, index], { id, text, property }))
  if (list === 'objective' && form.objectives[0]?.generated) return form.objectives.map(({ name, key, property }, index) => change([list, index], { name, [key]: property }))
  return []
}

/** Without this, removing the last row would bring a risk model's defaults back. */
function refuseDefaults(form: ide.Form, list: List): ide.FormChange[] {
  const isLast = form.has_defaults && (list === 'constraint' || list === 'objective') && namesOf(form, list).length === 1
  return isLast ? [change([`default_${list}s`], false)] : []
}

/** The options of a risk model's decision point, by name, with one ticked or unticked. */
function optionsTried({ name, option, value }: Extract<FormStep, { do: 'try' }>, form: ide.Form): string[] {
  const { choices = [], table, values = [], range_values = [] } = form.constants.find((constant) => constant.name === name) ?? {}
  const before = table ? [...values, ...range_values].map((number) => choices[Number(number)] ?? number) : choices
  const after = [...new Set([...choices, ...before])].filter((other) => (other === option ? value : before.includes(other)))
  if (after.length === 0) throw new Error('One option must stay ticked. Tick another first.')
  return after
}

function rowChanges(step: Extract<FormStep, { row: Row }>, form: ide.Form): ide.FormChange[] {
  const at = placeNow(step.row, form)
  const path = [step.row.list, at]
  // An objective's quantity is the value of the key that gives its direction.
  const { key: direction = 'minimise', property = '' } = form.objectives[at] ?? {}
  switch (step.do) {
    case 'change':
      return [change([...path, step.key], step.value)]
    case 'remove':
      return [change(path, null), ...refuseDefaults(form, step.row.list)]
    case 'concern': {
      const factors = [...(form.constraint_factors[at] ?? []).filter((name) => name !== step.factor), ...(step.value ? [step.factor] : [])]
      return [change([...path, 'factors'], factors.length > 0 ? factors : null)]
    }
    case 'set-quantity':
      return [change([...path, direction], step.value)]
    case 'set-direction':
      return [change([...path, direction], null), change([...path, step.value], property)]
  }
}

/** The changes that a step makes to the project file as the form shows it now. It throws if the step's row is gone. */
export function changesOf(step: FormStep, form: ide.Form): ide.FormChange[] {
  switch (step.do) {
    case 'set':
      return [change(step.path, step.value)]
    case 'list': {
      const before = form.interface[step.key] ?? []
      const after = step.listed ? [...new Set([...before, ...step.names])] : before.filter((name) => !step.names.includes(name))
      return after.length === before.length ? [] : [change(['interface', step.key], after)]
    }
    case 'try':
      return [change(['design', step.name], optionsTried(step, form))]
    case 'add': {
      const taken = namesOf(form, step.list)
      return [...adoptDefaults(form, step.list), change([step.list, taken.length], { [nameKeys[step.list]]: unused(step.stem, taken), ...step.fields })]
    }
    default:
      return [...adoptDefaults(form, step.row.list), ...rowChanges(step, form)]
  }
}
