import { Plus, Trash2 } from 'lucide-react'
import type { ReactNode } from 'react'
import type { ide } from '@/api'
import { rowOf, type List } from '@/saving'
import { Button, Card, CommitInput, Field, IconButton, Select } from '@/ui'
import { useEdit } from './form'

export function RequirementsForm({ form }: { form: ide.Form }): ReactNode {
  const edit = useEdit()
  const set = (list: List, index: number, key: string) => (text: string): Promise<boolean> => {
    const row = rowOf(form, list, index)
    return edit(`Changed ${row.shown[index]}`, { do: 'change', row, key, value: text.trim() })
  }
  const setObjective = (index: number, what: 'set-quantity' | 'set-direction') => (text: string): Promise<boolean> =>
    edit(`Changed ${form.objectives[index]?.name}`, { do: what, row: rowOf(form, 'objective', index), value: text.trim() })
  const remove = (list: List, index: number, name: string): ReactNode => (
    <IconButton icon={Trash2} label={`Remove ${name}`} onClick={() => edit(`Removed ${name}`, { do: 'remove', row: rowOf(form, list, index) })} />
  )
  const addConstraint = (): Promise<boolean> => edit('Added a constraint', { do: 'add', list: 'constraint', stem: 'SR-', fields: { text: '', property: '' } })
  const addObjective = (): Promise<boolean> => edit('Added an objective', { do: 'add', list: 'objective', stem: 'objective', fields: { minimise: '' } })

  return (
    <>
      <Card
        title="Constraints" about="Every policy must meet these, whatever the environment does. Give each in words and as a property." flush
        actions={<Button icon={Plus} onClick={addConstraint}>Add a constraint</Button>}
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
        actions={<Button icon={Plus} onClick={addObjective}>Add an objective</Button>}
      >
        {form.objectives.length === 0 && <p className="muted padded">There is no objective, so any policy that meets the constraints will do.</p>}
        {form.objectives.map(({ name, key, property }, index) => (
          <div key={index} className="model-objective" role="group" aria-label={`Objective ${name}`}>
            <Field label="Name"><CommitInput value={name} onCommit={set('objective', index, 'name')} /></Field>
            <Field label="Direction">
              <Select value={key.replace('ize', 'ise')} onChange={setObjective(index, 'set-direction')} options={[{ value: 'minimise', label: 'Minimise' }, { value: 'maximise', label: 'Maximise' }]} />
            </Field>
            <Field label="Quantity"><CommitInput mono value={property} placeholder={'R{"cost"}=? [ C<=100 ]'} onCommit={setObjective(index, 'set-quantity')} /></Field>
            {remove('objective', index, name)}
          </div>
        ))}
      </Card>
    </>
  )
}
