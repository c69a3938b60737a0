import { Plus, Trash2 } from 'lucide-react'
import type { ReactNode } from 'react'
import type { ide } from '@/api'
import { Button, Card, CommitInput, Field, IconButton, Select } from '@/ui'
import { change, placeNow, unused, useEdit } from './form'

type List = 'constraint' | 'objective'

const itemsOf = (form: ide.Form, list: List): { generated: boolean }[] => (list === 'constraint' ? form.constraints : form.objectives)
const namesOf = (form: ide.Form, list: List): string[] => (list === 'constraint' ? form.constraints.map(({ id }) => id) : form.objectives.map(({ name }) => name))

/** A risk model's defaults hold only while the project file has none, so the first edit writes them down. */
function adopt(form: ide.Form, list: List): ide.FormChange[] {
  const tables = list === 'constraint'
    ? form.constraints.map(({ id, text, property }) => ({ id, text, property }))
    : form.objectives.map(({ name, key, property }) => ({ name, [key]: property }))
  return itemsOf(form, list)[0]?.generated ? tables.map((table, index) => change([list, index], table)) : []
}

export function RequirementsForm({ form }: { form: ide.Form }): ReactNode {
  const edit = useEdit()
  const editRow = (note: string, list: List, index: number, changes: (at: number, now: ide.Form) => ide.FormChange[]): Promise<boolean> =>
    edit(note, (now) => [...adopt(now, list), ...changes(placeNow(index, namesOf(form, list), namesOf(now, list)), now)])
  const set = (list: List, index: number, key: string) => (text: string): Promise<boolean> =>
    editRow(`Changed ${list === 'constraint' ? 'a constraint' : 'an objective'}`, list, index, (at) => [change([list, at, key], text.trim())])
  // An objective's quantity is the value of its direction.
  const setQuantity = (index: number) => (text: string): Promise<boolean> =>
    editRow('Changed an objective', 'objective', index, (at, now) => [change(['objective', at, now.objectives[at]?.key ?? 'minimise'], text.trim())])
  const add = (list: List, table: (now: ide.Form) => object): Promise<boolean> =>
    edit(`Added to the ${list}s`, (now) => [...adopt(now, list), change([list, itemsOf(now, list).length], table(now))])
  const remove = (list: List, index: number, name: string): ReactNode => (
    <IconButton icon={Trash2} label={`Remove ${name}`} onClick={() => void editRow(`Removed ${name}`, list, index, (at) => [change([list, at], null)])} />
  )
  const turn = (index: number, key: string): Promise<boolean> =>
    editRow('Changed an objective’s direction', 'objective', index, (at, now) => {
      const objective = now.objectives[at]
      return objective ? [change(['objective', at, objective.key], null), change(['objective', at, key], objective.property)] : []
    })
  const newConstraint = (now: ide.Form): object => ({ id: unused('SR-', namesOf(now, 'constraint')), text: '', property: '' })
  const newObjective = (now: ide.Form): object => ({ name: unused('objective', namesOf(now, 'objective')), minimise: '' })

  return (
    <>
      <Card
        title="Constraints" about="Every policy must meet these, whatever the environment does. Give each in words and as a property." flush
        actions={<Button icon={Plus} onClick={() => void add('constraint', newConstraint)}>Add a constraint</Button>}
      >
        {form.constraints.length === 0 && <p className="muted padded">There is no constraint, so nothing says that a policy is safe.</p>}
        {form.constraints.map(({ id, text, property }, index) => (
          <div key={index} className="model-constraint" role="group" aria-label={`Constraint ${id}`}>
            <Field label="Id"><CommitInput value={id} onCommit={set('constraint', index, 'id')} /></Field>
            <div className="stack">
              <Field label="In words"><CommitInput value={text} placeholder="An injury is less likely than 0.01." onCommit={set('constraint', index, 'text')} /></Field>
              <Field label="Property"><CommitInput mono value={property} placeholder={'P<0.01 [ F "injury" ]'} onCommit={set('constraint', index, 'property')} /></Field>
            </div>
            {remove('constraint', index, id)}
          </div>
        ))}
      </Card>
      <Card
        title="Objectives" about="These rank the policies that meet the constraints. Unless you choose one, the best on the first objective is taken." flush
        actions={<Button icon={Plus} onClick={() => void add('objective', newObjective)}>Add an objective</Button>}
      >
        {form.objectives.length === 0 && <p className="muted padded">There is no objective, so any policy that meets the constraints will do.</p>}
        {form.objectives.map(({ name, key, property }, index) => (
          <div key={index} className="model-objective" role="group" aria-label={`Objective ${name}`}>
            <Field label="Name"><CommitInput value={name} onCommit={set('objective', index, 'name')} /></Field>
            <Field label="Direction">
              <Select value={key.replace('ize', 'ise')} onChange={(to) => void turn(index, to)} options={[{ value: 'minimise', label: 'Minimise' }, { value: 'maximise', label: 'Maximise' }]} />
            </Field>
            <Field label="Quantity"><CommitInput mono value={property} placeholder={'R{"cost"}=? [ C<=100 ]'} onCommit={setQuantity(index)} /></Field>
            {remove('objective', index, name)}
          </div>
        ))}
      </Card>
    </>
  )
}
